"""`mockpit soak`: clients that trade through constant disconnects, and their auditor."""
