"""The page and tables that show the results of experiments."""
