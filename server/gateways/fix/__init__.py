"""The FIX port: order entry and drop copy."""
