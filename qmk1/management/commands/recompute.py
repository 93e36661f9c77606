from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from records import results
from records.kinds import KINDS


class Command(BaseCommand):
    help = "Analyse all work again, or with --check compare every stored result."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--check",
            action="store_true",
            help="redo every stored result from its inputs, list those that differ, store nothing",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["check"]:
            self.check_results()
            return
        for kind in KINDS.values():
            queue = list(results.analysed_work(kind))
            for work in queue:
                results.request_recomputation(kind, work)
            self.stdout.write(f"{kind.plural} queued for analysis: {len(queue)}.")

    def check_results(self) -> None:
        """Recompute every stored result, and fail if any differs. Nothing is stored."""
        count = differing = 0
        for kind in KINDS.values():
            for name, differences in results.recheck_all(kind):
                count += 1
                if differences:
                    differing += 1
                    self.stdout.write("\n  ".join([f"{name}:", *differences]))
        if differing:
            raise CommandError(f"Results that differ: {differing} of {count}.")
        self.stdout.write(f"Results recomputed: {count}. None differs.")
