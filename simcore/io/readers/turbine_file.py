"""Tell turbine files apart by their content."""

import re
from pathlib import Path

from simcore.errors import InputError
from simcore.io.openfast.deck import Deck
from simcore.io.openfast.main_file import is_elastodyn, is_main, read_openfast
from simcore.io.openfast.subdyn import read_subdyn
from simcore.io.text import read_text
from simcore.io.turbines.model import TurbineFile
from simcore.io.turbines.windio import read_windio
from simcore.io.yaml_data import MAX_YAML_BYTES

_DECK = re.compile(
    r"\s(TowerHt|TwrFile|EDFile|NJoints|NTwInpSt|NBlInpSt|kp_total|NumBlNds)\s|- (FEATURE SWITCHES|ROTOR-TEETER) ",
    re.IGNORECASE,
)


def read_turbine(path: Path, subdyn: Path | None = None) -> TurbineFile:
    """A windIO file or an OpenFAST deck. `subdyn` is a SubDyn file that the case names, for the latter."""
    text = read_text(path, MAX_YAML_BYTES)
    is_deck = _DECK.search(text)
    if re.search(r"""(?m)(^|[{,]) {0,8}["']?components["']? ?:""", text) or (
        not is_deck and path.suffix.lower() in (".yaml", ".yml")
    ):
        if subdyn is not None:
            raise InputError("substructure.file names a SubDyn file, which needs an ElastoDyn deck as turbine.file.")
        return read_windio(path)
    if not is_deck:
        raise InputError(
            "is neither a windIO turbine nor an OpenFAST deck. Name one of those; a CSV of stations is tower.file.",
            path,
        )
    deck = Deck(path)
    if not is_main(deck) and not is_elastodyn(deck):
        if "NReact" in deck:
            read_subdyn(deck)  # a lattice or floating structure is refused as such
        raise InputError("is one part of an OpenFAST deck. Name the main ElastoDyn file, or the .fst file.", path)
    return read_openfast(deck, subdyn)
