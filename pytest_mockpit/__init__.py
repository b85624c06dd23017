"""pytest's way in to the plugin.

pytest rewrites the assertions of a plugin's top-level packages. If it finds none, as with the
namespace package `mockpit`, it guesses from the next level down, and would then rewrite a user's
own `config`, `engine` or `server`. This package gives it one to find.
"""

pytest_plugins = ["mockpit.kit.pytest_plugin"]
