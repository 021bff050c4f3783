"""The option of every command that writes files which a user might have too."""

from typing import Annotated

from typer import Option

ForceOption = Annotated[
    bool, Option("--force", help="Replace even files that ddbench did not write, or you changed.")
]
