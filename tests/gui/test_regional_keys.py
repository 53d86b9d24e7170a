from seisviewer.model.times import SECOND


def test_each_regional_phase_has_a_key_and_s_leaves_sg_alone(demo):
    p, s = (demo.pick("CEDR", wave) for wave in "PS")

    def place(key, time):
        demo.hover(demo.section, demo.place_of(demo.section, "CEDR", time))
        demo.press(key)

    for key, time in (("5", p.time), ("6", p.time + 2 * SECOND), ("7", s.time), ("8", s.time + 3 * SECOND)):
        place(key, time)
    here = {pick.phase: pick for pick in demo.session.committed.picks if pick.station_id == p.station_id}
    assert sorted(here) == ["Pg", "Pn", "Sg", "Sn"]
    assert (here["Pn"].id, here["Sn"].id) == (p.id, s.id)

    place("S", here["Sg"].time - SECOND // 2)
    assert demo.pick("CEDR", "Sg") == here["Sg"]
    assert demo.pick("CEDR", "Sn").time > here["Sn"].time + 2 * SECOND
