"""One gateway for each protocol: its sessions on one side, engine commands on the other."""
