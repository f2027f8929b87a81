"""Array types, compiling, vector maths and the limit on work."""
