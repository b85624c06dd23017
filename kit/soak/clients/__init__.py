"""The built-in clients. They share the exchange's event loop, and reach it by sockets."""
