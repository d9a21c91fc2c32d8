"""`jikkyo replay`"""

from pathlib import Path

import click


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=Path)
@click.option("--sport", required=True, help="A built-in sport, or a rules file.")
def command(files: tuple[Path, ...], sport: str) -> None:
    """Put records of real games through the rules.

    FILE is a Retrosheet event file, a point-by-point table, or a folder of them. Prints a JSON
    object for each event, and for each move of the runners between events. Where the record and
    the rules disagree, stderr says why.
    """
    import json
    import logging

    from jikkyo.simulate.records import read_records, record_files
    from jikkyo.simulate.replay import replay
    from jikkyo.sport.rules import load_sport
    from jikkyo.sport.timeline import Entry

    log = logging.getLogger(__name__)
    rules = load_sport(sport)
    records = [record for path in record_files(files) for record in read_records(path)]
    pitches = doubtful = clean = 0
    for record in records:
        result = replay(rules, record)
        lines = []
        for step in result.steps:
            name, roles = step.play.event, rules.scoreboard.rules.roles
            events = () if step.is_move else (rules.events[name].coarse,)
            fields = Entry(
                *(None, None, "", events),
                state=rules.describe(step.state) | rules.scoreboard.describe(step.board),
                details=() if name in events else (name,),
                people={role: step.play.people.get(role) for role in roles},
            ).to_json()
            del fields["start"], fields["end"], fields["text"]
            lines.append(json.dumps({"game": record.id, "pitch": step.pitch} | fields))
        click.echo("\n".join(lines))
        for item in result.disagreements:
            log.warning("%s:%d: %s: %s", record.path, item.line, record.id, item.reason)
        pitches += result.pitches
        doubtful += result.doubtful_pitches
        clean += not result.disagreements
    log.info(
        "The rules agree with the record in %d of %d games, and on %d of %d plays (%.3f%%).",
        *(clean, len(records), pitches - doubtful, pitches, 100 - 100 * doubtful / max(pitches, 1)),
    )
