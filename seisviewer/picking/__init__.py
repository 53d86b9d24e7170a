"""One station: one module a method, and the default picker."""
