"""The review's events taken together: as columns, filtered, and sifted for each plot."""
