"""The order of the lines in the files that OpenFAST reads by position, from FAST 8 to OpenFAST 5.

A layout maps a pattern of each section's heading to its labels. `a|b` are two spellings of one label, and `[a,b]` are
lines that only some versions have.
"""

import re
from dataclasses import dataclass, field
from itertools import combinations, pairwise

Layout = dict[str, str]

MAIN = {
    "FEATURE SWITCHES": "[NRotors] CompElast CompInflow CompAero CompServo [CompSeaSt] CompHydro CompSub CompMooring "
    "CompIce [CompSoil] [MHK] [MirrorRotor]",
    "ENVIRONMENTAL": "Gravity AirDens WtrDens KinVisc SpdSound Patm Pvap WtrDpth MSL2SWL",
    "INPUT FILES": "EDFile BDBldFile1 BDBldFile2 BDBldFile3 InflowFile AeroFile ServoFile [SeaStFile] HydroFile "
    "SubFile MooringFile IceFile [SoilFile]",
}
ELASTODYN = {
    "DEGREES OF FREEDOM": "FlapDOF1 FlapDOF2 EdgeDOF [PitchDOF] TeetDOF DrTrDOF GenDOF YawDOF TwFADOF1 TwFADOF2 "
    "TwSSDOF1 TwSSDOF2 PtfmSgDOF PtfmSwDOF PtfmHvDOF PtfmRDOF PtfmPDOF PtfmYDOF",
    "INITIAL CONDITIONS": "OoPDefl IPDefl BlPitch1 BlPitch2 BlPitch3 TeetDefl Azimuth RotSpeed NacYaw TTDspFA TTDspSS "
    "PtfmSurge PtfmSway PtfmHeave PtfmRoll PtfmPitch PtfmYaw",
    "TURBINE CONFIGURATION": "NumBl TipRad HubRad PreCone1 PreCone2 PreCone3 HubCM UndSling Delta3 AzimB1Up OverHang "
    "ShftGagL ShftTilt NacCMxn NacCMyn NacCMzn NcIMUxn NcIMUyn NcIMUzn Twr2Shft TowerHt TowerBsHt PtfmCMxt PtfmCMyt "
    "PtfmCMzt [PtfmRefxt,PtfmRefyt] PtfmRefzt",
    "MASS AND INERTIA": "TipMass1 TipMass2 TipMass3 [PBrIner1,PBrIner2,PBrIner3,BlPIner1,BlPIner2,BlPIner3] HubMass "
    "HubIner [HubIner_Teeter] GenIner NacMass NacYIner YawBrMass PtfmMass PtfmRIner PtfmPIner PtfmYIner "
    "[PtfmXYIner,PtfmYZIner,PtfmXZIner]",
    "- BLADE -": "BldNodes BldFile1 BldFile2 BldFile3",
    "DRIVETRAIN": "GBoxEff GBRatio DTTorSpr DTTorDmp",
    "FURLING": "Furling FurlFile",
    "- TOWER -": "TwrNodes TwrFile",
}
TOWER = {
    "TOWER PARAMETERS": "NTwInpSt [CalcTMode] TwrFADmp1 TwrFADmp2 TwrSSDmp1 TwrSSDmp2",
    "ADJUSTM": "FAStTunr1 FAStTunr2 SSStTunr1 SSStTunr2 AdjTwMa AdjFASt AdjSSSt",
    "FORE-AFT MODE": " ".join(f"TwFAM{mode}Sh{power}" for mode in (1, 2) for power in range(2, 7)),
    "CONCENTRATED MASS": "NTwCMass",
}
BLADE = {
    "BLADE PARAMETERS": "NBlInpSt [CalcBMode] BldFlDmp1 BldFlDmp2 BldEdDmp1",
    "ADJUSTM": "FlStTunr1 FlStTunr2 AdjBlMs AdjFlSt AdjEdSt",
}
FURLING = {
    "MASS AND INERTIA": "RFrlMass BoomMass TFinMass RFrlIner TFrlIner",
}
BEAMDYN = {"GEOMETRY": "member_total kp_total", "MATERIAL": "BldFile"}
BEAMDYN_BLADE = {"BLADE PARAMETERS": "station_total damp_type|damp_flag"}
SUBDYN = {
    "CRAIG": "FEMMod NDiv [CBMod] Nmodes JDampings",
    "STRUCTURE JOINTS": "NJoints",
    "BASE REACTION": "NReact",
    "INTERFACE JOINTS": "NInterf",
    "- MEMBERS -": "NMembers",
    r"CIRCULAR BEAM|X-SECTION PROPERTY data 1": "NPropSets|NPropSetsCyl|NPropSetsBC",
    "RIGID LINK": "NRigidPropSets",
    "CONCENTRATED MASS": "NCmass",
}
SERVODYN = {
    "PITCH CONTROL": "PCMode",
    "TUNED MASS DAMPER": "[CompNTMD,NTMDfile] [CompTTMD,TTMDfile]",
    "STRUCTURAL CONTROL": "[CompNStC,NStCfile,CompTStC,TStCfile] "
    "[NumBStC,BStCfiles,NumNStC,NStCfiles,NumTStC,TStCfiles,NumSStC,SStCfiles]",
}
WATER = {"ENVIRONMENTAL": "WtrDens WtrDpth MSL2SWL"}  # of SeaState, and of HydroDyn before it
_OPEN_ENDED = ("PITCH CONTROL", "CRAIG", "GEOMETRY", "INPUT FILES")  # further lines may follow the ones that are listed


def plain_label(text: str) -> str:
    """Versions differ in case, and in writing BldFile(1) or BldFile1."""
    return re.sub(r"[()]", "", text).lower()


@dataclass
class Block:
    """A heading, and the lines of values that follow it."""

    heading: str
    lines: list[int] = field(default_factory=list)


@dataclass
class Positions:
    """What the order of a file's lines adds to their labels. Lines count from 0."""

    lines: dict[str, int]  # of each label
    by_position: dict[str, int] = field(default_factory=dict)  # where the line's label says otherwise
    doubtful: dict[str, int] = field(default_factory=dict)  # absent, beside a line that may be it
    absent: set[str] = field(default_factory=set)  # from a section that should have it
    unknown: list[int] = field(default_factory=list)


def positions(layout: Layout, labelled: dict[str, int], blocks: list[Block]) -> Positions:
    """Give each label of `layout` its line: the labelled one, or else the one that stands in its place."""
    result = Positions(dict(labelled))
    sections = {heading: _slots(text, result.lines) for heading, text in layout.items()}
    taken = {
        result.lines[plain_label(n)] for slots in sections.values() for n in slots if plain_label(n) in result.lines
    }
    for heading, slots in sections.items():
        named = {result.lines.get(plain_label(name)) for name in slots}
        headed = [block for block in blocks if re.search(heading, block.heading, re.IGNORECASE) and block.lines]
        block = next(iter(headed or [block for block in blocks if not named.isdisjoint(block.lines)]), None)
        if block is not None:
            _place(result, slots, block, taken, headed=bool(headed), open_ended=heading in _OPEN_ENDED)
    return result


def _slots(text: str, lines: dict[str, int]) -> dict[str, str]:
    """Each label, with the optional group that it belongs to. Other spellings are entered under the first."""
    slots = {}
    for word in text.split():
        for spellings in word.strip("[]").split(","):
            name, *others = spellings.split("|")
            slots[name] = word if word.startswith("[") else ""
            if known := [lines[plain_label(other)] for other in (name, *others) if plain_label(other) in lines]:
                lines[plain_label(name)] = min(known)
    return slots


def _place(
    result: Positions, slots: dict[str, str], block: Block, taken: set[int], *, headed: bool, open_ended: bool
) -> None:
    names, inside = list(slots), set(block.lines)
    anchors = [(at, line) for at, n in enumerate(names) if (line := result.lines.get(plain_label(n), -1)) in inside]
    if anchors != sorted(anchors, key=lambda anchor: anchor[1]):
        if not headed:
            return  # a file that is cut down by hand has only its labels to go by
        anchors = [(at, line) for at, line in anchors if all((at < a) == (line < b) for a, b in anchors)]
        taken = taken - inside
    if headed:
        anchors = [(-1, block.lines[0] - 1), *anchors, (len(names), block.lines[-1] + 1)]
    for (low, first), (high, last) in pairwise(anchors):
        missing = names[low + 1 : high]
        free = [line for line in block.lines if first < line < last and line not in taken]
        required = [name for name in missing if not slots[name]]
        fits = _fitting(missing, slots, len(free))
        if open_ended and high == len(names) and not fits:
            fits, free = _fitting(required, slots, len(free[: len(required)])), free[: len(required)]
        if len(fits) == 1:
            for name, line in zip(fits[0], free, strict=True):
                if result.lines.get(plain_label(name)) != line:
                    result.lines[plain_label(name)] = result.by_position[name] = line
        elif free and (
            unplaced := [name for name in (missing if fits else required) if plain_label(name) not in result.lines]
        ):
            result.doubtful |= dict.fromkeys(map(plain_label, unplaced), free[0])
        elif headed:
            result.absent |= {plain_label(name) for name in required} - result.lines.keys()
            result.unknown += [line for line in free if line not in {result.lines.get(plain_label(n)) for n in names}]


def _fitting(missing: list[str], slots: dict[str, str], count: int) -> list[list[str]]:
    """The choices of optional groups that make `count` lines of these labels."""
    groups = sorted({slots[name] for name in missing} - {""})
    choices = (chosen for size in range(len(groups) + 1) for chosen in combinations(groups, size))
    fits = ([name for name in missing if not slots[name] or slots[name] in chosen] for chosen in choices)
    return [names for names in fits if len(names) == count]
