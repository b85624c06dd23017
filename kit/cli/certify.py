"""`mockpit certify`."""

import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import ExitStack
from dataclasses import replace
from typing import Final

from mockpit.config.settings import Login, Protocol, Settings
from mockpit.kit.certify import CHECKS, certify, results
from mockpit.kit.certify.launch import launched
from mockpit.kit.certify.trial import TooMuchTraffic, Trial
from mockpit.kit.cli.configuration import load_settings
from mockpit.kit.cli.errors import BAD_INPUT, FAILED, CommandError
from mockpit.kit.cli.output import write_text
from mockpit.kit.exchange import LocalExchange, find_login
from mockpit.kit.sources import on_free_ports
from mockpit.server.exchange import StartError
from mockpit.server.gateways.fix.notation import COMP_IDS
from mockpit.server.market import EngineFault

MAX_WAIT_S: Final = 86_400


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    protocols = [protocol.value for protocol in CHECKS]
    add("--protocol", choices=protocols, help="default: that of --login, or else fix")
    add("--login", metavar="NAME", help="default: the protocol's first")
    add("--venue", metavar="NAME", help="default: the first that has the login")
    add("--config", metavar="FILE", help="default: the built-in exchange")
    add("--free-ports", action="store_true", help="listen on free ports, not the configured ones")
    add("--wait", metavar="SECONDS", type=_seconds, default=60, help="to connect; default: 60")
    add("--patience", metavar="SECONDS", type=_seconds, default=5, help="to answer; default: 5")
    add("--junit", metavar="FILE", help="write the results as JUnit XML")
    add("--strict", action="store_true", help="a check that is not exercised fails the run")
    add("command", nargs="*", metavar="-- COMMAND", help="start the client; default: wait for it")


def run(args: Namespace) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    settings = replace(load_settings(args.config), simulation=None)
    settings = on_free_ports(settings) if args.free_ports else settings
    venue, login = _choose_login(settings, args)
    if args.junit:
        write_text(args.junit, "", overwrite=True)  # an earlier run's must not pass for this one's
    try:
        found = _grade(settings, venue, login, args)
    except StartError as error:
        raise CommandError(f"{error}; --free-ports avoids the configured ports") from None
    except (TooMuchTraffic, EngineFault) as error:
        raise CommandError(str(error)) from None
    print(results.tally(found))
    if args.junit:
        name = f"mockpit.certify.{venue}.{login.protocol}"
        write_text(args.junit, results.junit(name, found, args.strict), overwrite=True)
    return FAILED if any(results.counts_against(each, args.strict) for each in found) else 0


def _grade(settings: Settings, venue: str, login: Login, args: Namespace) -> list[results.Result]:
    with ExitStack() as running:
        exchange = running.enter_context(LocalExchange(settings))
        trial = Trial(exchange, venue, login, args.wait, args.patience)
        terms = {
            "host": settings.host,
            "port": str(exchange.ports[venue][login.protocol]),
            "control_port": str(exchange.ports["control"]),
            "venue": venue,
            "login": login.name,
            "password": login.password,
            "target": COMP_IDS[venue],
            "badge": next(iter(login.badges), ""),
        }
        where = f"{venue} {login.protocol} at {terms['host']}:{terms['port']}"
        print(f"Waiting up to {args.wait:g} s for {login.name} on {where}", file=sys.stderr)
        if args.command:
            try:
                client = running.enter_context(launched(args.command, terms))
            except OSError as error:
                text = f"cannot start {args.command[0]}: {error.strerror}"
                raise CommandError(text, BAD_INPUT) from None
            trial.has_exited = lambda: client.poll() is not None
        print(results.row("Check", "Result", "Detail"), flush=True)
        found = []
        for result in certify(trial):
            print(*results.lines(result), sep="\n", flush=True)
            found.append(result)
        return found


def _choose_login(settings: Settings, args: Namespace) -> tuple[str, Login]:
    usual = list(CHECKS) if args.login else [Protocol.FIX]
    protocols = [Protocol(args.protocol)] if args.protocol else usual
    names = (
        login.name
        for venue in settings.venues
        for login in venue.logins
        if login.protocol in protocols and args.venue in (None, venue.name)
    )
    try:
        return find_login(settings, args.login or next(names, ""), args.venue, *protocols)
    except ValueError as error:
        raise CommandError(str(error), BAD_INPUT) from None


def _seconds(text: str) -> float:
    try:
        if 0 < (seconds := float(text)) <= MAX_WAIT_S:
            return seconds
    except ValueError:
        pass
    raise ArgumentTypeError(f"give a number of seconds above 0 and up to {MAX_WAIT_S}")
