"""Travel times, the Wadati diagram and the locator."""
