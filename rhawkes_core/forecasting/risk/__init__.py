"""From daily prices to extreme losses, value at risk and its backtest."""
