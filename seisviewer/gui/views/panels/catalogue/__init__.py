"""The Catalogue layout: the table of events, and the plots that are linked to it."""
