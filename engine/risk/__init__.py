"""Quote protections and the kill switch."""
