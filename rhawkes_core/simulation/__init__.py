"""Three ways to simulate the same models: by thinning, by clusters and by inverse compensator."""
