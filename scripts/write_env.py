"""Writes the .env that docker-compose.yml needs, for a workspace, with new random secrets."""

import argparse
import base64
import os
import secrets
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path, help="a folder made by `lineabase init` or `lineabase demo`")
    parser.add_argument("--to", type=Path, default=CHECKOUT / ".env", help="the file to write (default: .env)")
    args = parser.parse_args()
    workspace = args.workspace.resolve()
    if not (workspace / "lineabase.toml").is_file():
        parser.error(f"{workspace} is not a workspace; make one with `lineabase init`")
    if "'" in str(workspace):
        parser.error(f"{workspace} has a ' in its path, which .env cannot quote; rename the folder")
    if args.to.exists():
        parser.error(f"{args.to} exists, and new secrets would lock Airflow out of its database; edit it instead")

    # The web server mounts site/, so it must exist before the first report.
    owner = workspace.stat()
    if not (workspace / "site").exists():
        (workspace / "site").mkdir()
        if os.geteuid() == 0:
            os.chown(workspace / "site", owner.st_uid, owner.st_gid)

    values = {
        "LINEABASE_WORKSPACE=": f"'{workspace}'",
        "LINEABASE_UID=": str(owner.st_uid),
        "AIRFLOW_ADMIN_PASSWORD=": secrets.token_hex(12),
        "POSTGRES_PASSWORD=": secrets.token_hex(24),
        "MARTS_PASSWORD=": secrets.token_hex(24),
        "AIRFLOW_JWT_SECRET=": secrets.token_hex(64),
        "AIRFLOW_SECRET_KEY=": secrets.token_hex(32),
        "AIRFLOW_FERNET_KEY=": base64.urlsafe_b64encode(secrets.token_bytes(32)).decode(),
    }
    lines = (CHECKOUT / ".env.example").read_text(encoding="utf-8").splitlines()
    with os.fdopen(os.open(args.to, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
        file.writelines(f"{line}{values.get(line, '')}\n" for line in lines)
    print(f"Wrote {args.to}. Sign in to Airflow as admin, with its AIRFLOW_ADMIN_PASSWORD.")


if __name__ == "__main__":
    main()
