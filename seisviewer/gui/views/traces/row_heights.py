"""How the record section's height is shared. Rows with a waveform come first, and get the room."""

from dataclasses import dataclass

LOWEST_ROW_PX, TALLEST_ROW_PX = 14, 120
# Rows with picks alone are all shown beside the traces, if they take no more than this share of the height.
_MOST_BARE_SHARE = 0.25
FOOTER_PX = 18


@dataclass(frozen=True, slots=True)
class RowHeights:
    """For `recorded` rows with a waveform and then `bare` ones without, in `height` pixels."""

    recorded: int
    bare: int
    height: int
    rows_a_page: int

    @property
    def has_footer(self) -> bool:
        """Whether some bare rows are out of sight at first, so that a line at the foot has to tell of them."""
        if not (self.recorded and self.bare):
            return False
        spare_px = max(_MOST_BARE_SHARE * self.height, self.height - self.recorded * TALLEST_ROW_PX)
        left_px = self.height - self.bare * LOWEST_ROW_PX
        too_many = self.recorded > min(self.rows_a_page, left_px // LOWEST_ROW_PX)
        return too_many or self.bare * LOWEST_ROW_PX > spare_px

    @property
    def room_px(self) -> int:
        return self.height - FOOTER_PX * self.has_footer

    def edges(self, first_row: int) -> list[int]:
        """The top of each row in sight from this one on, and the bottom of the last."""
        edges, heights, room_px = [0.0], self._heights, self.room_px
        for row in range(first_row, self.recorded + self.bare):
            bottom = edges[-1] + heights[row >= self.recorded]
            if round(bottom) > room_px and row > first_row:
                break
            edges.append(bottom)
        return [round(edge) for edge in edges]

    def first_to_show(self, row: int) -> int:
        """The first row of the page that ends with this one."""
        first, heights = row, self._heights
        used_px = heights[row >= self.recorded]
        while first > 0 and round(used_px := used_px + heights[first - 1 >= self.recorded]) <= self.room_px:
            first -= 1
        return max(first, 0)

    @property
    def _heights(self) -> tuple[float, float]:
        """Of a row with a waveform, and of one without."""
        room_px = self.room_px - (self.bare * LOWEST_ROW_PX if self.recorded and not self.has_footer else 0)
        on_a_page = max(min(self.recorded or self.bare, self.rows_a_page, room_px // LOWEST_ROW_PX), 1)
        shared_px = max(room_px / on_a_page, 1)
        if self.has_footer and on_a_page == self.recorded:
            shared_px = min(shared_px, TALLEST_ROW_PX)
        return shared_px, LOWEST_ROW_PX if self.recorded else shared_px
