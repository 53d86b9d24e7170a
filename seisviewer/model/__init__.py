"""Small immutable values. Times are integer nanoseconds since 1970, UTC."""
