"""Running a command as a test would."""

import json

from click.testing import CliRunner

from patui.cli.main import cli


def patui(line, status=0, input=None):
    result = CliRunner().invoke(cli, line, input, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def report(line):
    return json.loads(patui(f"{line} --json").stdout)
