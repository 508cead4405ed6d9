"""One module of checks for each graded lesson. Any module put here is found automatically."""
