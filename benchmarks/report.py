"""The report's job for 50 and for 500 synthetic elements: time and peak memory.

Run from the repository's root, on Linux: python -m benchmarks.report
"""

import random
import sys
from time import process_time

from .scratch import in_process, installation, peak_megabytes

SIZES, GROUP_SIZE = (50, 500), 25
GREATEST_RATIO, GREATEST_MEGABYTES = 12, 500
RANGES = {"cover,mm": (22, 40), "carbonation_depth,mm": (6, 20), "strength,MPa": (25, 38)}


def survey(count: int) -> dict[str, list[str]]:
    """Each element has three zones of three points of each quantity."""
    draw = random.Random(count).uniform
    return {
        "structures": ["structure,kind,built,target_life_years", f"S{count},bridge,1990,30"],
        "groups": [
            "structure,group,member,exposure,outdoor,temperature_c,humidity_pct,limit_state,"
            "bar_diameter_mm",
            *(f"S{count},G{g},bar,Ie,yes,16,70,cracking,20" for g in range(count // GROUP_SIZE)),
        ],
        "readings": [
            "structure,group,element,zone,date,position,quantity,value_unit,value",
            *(
                f"S{count},G{e // GROUP_SIZE},E{e},{point // 3 + 1},2024-05-01,corner,{quantity},"
                f"{draw(*span):.1f}"
                for e in range(count)
                for quantity, span in RANGES.items()
                for point in range(9)
            ),
        ],
    }


def queue_report(count: int) -> int:

    from assessment.services import assess
    from inspections import services
    from inspections.importing.files import Upload
    from inspections.importing.mapping import Options
    from naijiu.accounts.models import Organisation, Role, User
    from reports.drafting import draft

    firm = Organisation.objects.create(name="Synthetic")
    user = User.objects.create(username=f"engineer{count}", organisation=firm, role=Role.ENGINEER)
    files = [Upload(f"{n}.csv", "\n".join(rows).encode()) for n, rows in survey(count).items()]
    stored = services.upload(user, files, Options())
    services.confirm(user, stored)
    return draft(user, assess(stored.structures.get().pk, user), "zh").pk


def write_report(job: int) -> tuple[float, float, int]:
    """Processor seconds, the process's peak megabytes, and pages."""
    from naijiu.fonts import register_fonts
    from naijiu.jobs.runner import run_job
    from reports.models import Report

    register_fonts()  # once in a worker's life: counting it would flatter the ratio
    start = process_time()
    run_job(job)
    seconds = process_time() - start
    peak = peak_megabytes()
    pages = Report.objects.get(job=job).pdf.read().count(b"/Type /Page\n")
    return seconds, peak, pages


def main() -> int:
    with installation():
        small, large = (in_process(write_report, in_process(queue_report, n)) for n in SIZES)
    for count, (seconds, megabytes, pages) in zip(SIZES, (small, large), strict=True):
        print(f"{count} elements: {pages} pages, {seconds:.1f} s, {megabytes:.0f} MB")
    ratio = large[0] / small[0]
    print(f"Time ratio {ratio:.1f}; allowed: {GREATEST_RATIO}, under {GREATEST_MEGABYTES} MB")
    return 0 if ratio <= GREATEST_RATIO and large[1] < GREATEST_MEGABYTES else 1


if __name__ == "__main__":
    sys.exit(main())
