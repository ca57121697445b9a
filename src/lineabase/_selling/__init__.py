"""What to sell: `portfolio` and `prospect`. They are statistics, and alter no settlement. See docs/portfolio.md."""
