"""The default picker."""
