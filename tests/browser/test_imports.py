"""Files as they are really exported, on the pages that they are for."""


def test_bid_and_ask_trades_on_streams(visitor, outside_data):
    visitor.open("streams?view=data")
    visitor.upload(outside_data / "imports" / "bitcoin_all_trades.csv")
    visitor.sees("5,000 events")
    visitor.sees("Times of bid")
    visitor.sees("immigration fits better")


def test_yahoo_and_bundesbank_prices_on_extreme_losses(visitor, outside_data):
    visitor.open("losses")
    for name, days in (("yfinance_multiheader_AAPL", "756"), ("bundesbank_semicolon", "5,964")):
        visitor.upload(outside_data / "imports" / f"{name}.csv")
        visitor.sees(f"{days} days")
        visitor.sees("come in clusters")
        visitor.press("Value at risk")
        visitor.sees("Exact binomial test")
        visitor.page.get_by_text("Threshold", exact=True).first.click()
        visitor.settle()
