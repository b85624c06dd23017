"""The engine task, transports, gateways, control API and console. Internal."""
