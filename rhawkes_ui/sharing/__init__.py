"""The Share menu, which takes a view into a paper, a script, a slide or a web page."""
