"""What the moving picture rests on."""

from metroopt.model import Line, text


def what_is_shown(line: Line) -> str:
    """To stand under the player."""
    train = line.train
    seats = f"{text.count(train.seats_or_assumed, 'seat')}{' (assumed)' if train.seats is None else ''}"
    sentences = [
        "Trains run to time, and passengers come evenly and take the first train that reaches their station and has "
        "room, as in the scorecard.",
        f"A train holds {train.capacity:,}{'' if 'capacity' in line.facts.train else ' (assumed)'}, with {seats}.",
        "Trains in service include those that are turning. Runs to and from a depot are not drawn.",
    ]
    if line.facts.ring:
        sentences.append(f"The ring is drawn cut open at {line.stations[0]}.")
    if line.window:
        sentences.append(f"Only the trips that leave the terminus in {text.span(*line.window)} are shown.")
    return " ".join(sentences)
