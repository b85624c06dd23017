# MOCKPIT_TOKEN=<any secret> docker compose up --wait
services:
  exchange:
    build: .
    environment:
      MOCKPIT_TOKEN: ${MOCKPIT_TOKEN:?set MOCKPIT_TOKEN to any secret, for the control API}
    ports:
      - "127.0.0.1:8400-8405:8400-8405" # the control API, then MRX
      - "127.0.0.1:8411-8415:8411-8415" # NOM
    read_only: true
    cap_drop: [ALL]
    # For a configuration of your own, with the same ports:
    # volumes: ["./exchange.toml:/etc/mockpit/exchange.toml:ro"]
    # command: [serve, --host, 0.0.0.0, --config, /etc/mockpit/exchange.toml]

  # docker compose run --rm soak
  soak:
    profiles: [soak]
    build: .
    command: [soak, --duration, "${SOAK_SECONDS:-600}", --seed, "${SOAK_SEED:-1}"]
    healthcheck:
      disable: true # a soak run has no control API
    read_only: true
    cap_drop: [ALL]
