"""The trading day: its phases, openings and halts."""
