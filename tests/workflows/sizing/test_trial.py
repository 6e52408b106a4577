import simcore


def test_a_load_that_may_be_too_low_is_sized_for_as_high_as_it_may_be():
    def size(**shear):
        gust = {"name": "Gust", "elevation": [0, 60], "moment": [46e6, 4e6], "torsion": [2e6, 2e6], **shear}
        tower = {"elevation": [0.0, 60.0], "diameter": [4.2, 3.0], "thickness": [0.04, 0.03], "elements": 12}
        case = simcore.Case.from_dict({"turbine": {"mass": 1.1e5}, "tower": tower, "design": {"loads": [gust]}})
        return simcore.size(case, can_length=10.0)

    without, implied = size(), size(shear=[7e5, 7e5])
    assert without.ok and set(without.tables["cans"]["governing"]) == {"buckling"}
    assert without.summary["mass"] == implied.summary["mass"]
