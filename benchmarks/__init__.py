"""Speed and scale, measured from outside through real sockets. Run `make bench`."""
