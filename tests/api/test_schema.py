import subprocess
import sys

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command

from dispatch.models import ApiToken
from tests import make

CHECKS = "not_a_server_error,status_code_conformance,response_schema_conformance"


def test_the_schema_is_valid_and_complete(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/faults/recover/" in (tmp_path / "schema.yaml").read_text()


@pytest.mark.processes
@pytest.mark.any_database
def test_schemathesis_finds_no_server_error_and_no_reply_outside_the_schema(installation):
    make.published(make.day(make.live_region()), make.ORDERS)
    secret = ApiToken.issue(User.objects.create_superuser("root"), "fuzzer")
    options = ["--checks", CHECKS, "--phases", "fuzzing", "--max-examples", "12", "--seed", "1"]
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{installation.web()}/api/schema/", *options]
    done = subprocess.run(
        [*command, "-H", f"Authorization: Bearer {secret}"],
        cwd=installation.folder,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "passed" in done.stdout
