from seisviewer.report.canvas import label_points, new_figure


def test_a_label_keeps_clear_of_a_letter_where_it_would_have_gone():
    def side(**options):
        axes = new_figure(60, 60).add_axes((0, 0, 1, 1), xlim=(-1, 1), ylim=(-1, 1))
        label_points(axes, [(0, 0, "STA")], **options)
        (label,) = axes.texts
        return tuple(axes.transData.inverted().transform(axes.transData.transform((0, 0)) + label.xyann))

    usual = side()
    assert side(clear_of=[usual]) != usual
    assert side(clear_of=[(0.9, 0.9)]) == usual
