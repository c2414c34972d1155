"""The day in motion, as one HTML file that plays with no server and no network."""

import gzip
import json
from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined

from metroopt.model import Line, Plan, Study
from metroopt.model.study import NamedPlan
from metroopt.present.comparison.wording import plan_name
from metroopt.present.paper.sheets import names_of
from metroopt.present.scorecard.headline import assumed_in_brief, headline
from metroopt.present.watch.scene import scene
from metroopt.present.watch.wording import what_is_shown
from metroopt.runtime.cache import cached

_TEMPLATES = Environment(loader=PackageLoader("metroopt.writers", "watch"), autoescape=True, undefined=StrictUndefined)


@cached(2)
def _packed(line: Line, plan: Plan, name: str) -> str:
    """The same day gives the same text, so that a page which is drawn again does not restart its player."""
    compact = json.dumps(scene(line, plan, name), separators=(",", ":"))
    return b64encode(gzip.compress(compact.encode(), compresslevel=6, mtime=0)).decode()


def player(study: Study, named: NamedPlan, is_framed: bool = False) -> str:
    """In a frame, the page around it gives the headline and the assumptions, until it fills the screen."""
    line = named.line
    return _TEMPLATES.get_template("watch.html").render(
        names=names_of(study, named),
        headline=headline(line, named.plan, study.promises),
        notes=f"{assumed_in_brief(line)} {what_is_shown(line)}",
        assumptions=line.assumptions,
        scene=_packed(line, named.plan, plan_name(named)),
        is_framed=is_framed,
    )


def player_bytes(study: Study, named: NamedPlan) -> bytes:
    return player(study, named).encode()
