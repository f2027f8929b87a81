"""Speed, memory and simulation studies. See docs/performance.md and docs/validation.md."""
