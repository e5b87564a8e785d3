//! Shares the stepper's room among a machine's panes, whatever they are.

use ratatui::layout::Rect;

use super::canvas::{split_bottom, split_left, split_top};
use crate::app::Slot;
use crate::view::{Pane, PaneId, Place};

/// Below this, only the active pane and the moves are shown.
const LEAST_WIDTH: u16 = 50;
const LEAST_HEIGHT: u16 = 15;

/// The machine's panes come first, in their own order.
pub(super) fn arrange(panes: &[Pane], active: Slot, zoomed: bool, area: Rect) -> Vec<(Slot, Rect)> {
    if zoomed || area.height < 6 {
        return vec![(active, area)];
    }
    let height = usize::from(area.height);
    if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
        let (top, moves) = split_top(area, height.div_ceil(2));
        let shown = if active == Slot::Moves { Slot::Machine(PaneId::TERM) } else { active };
        return vec![(shown, top), (Slot::Moves, moves)];
    }
    let group = |share: fn(Place) -> Option<u16>| -> Vec<(Slot, u16)> {
        let shares =
            panes.iter().enumerate().map(|(at, pane)| Some((Slot::Machine(PaneId(at)), share(pane.place)?)));
        shares.flatten().collect()
    };
    let terms = group(|place| (place == Place::Term).then_some(1));
    let pictures = group(|place| (place == Place::Picture).then_some(1));
    let mut registers =
        group(|place| if let Place::Register(share) = place { Some(share.max(1)) } else { None });
    let mut asides = group(|place| (place == Place::Aside).then_some(1));
    let width = usize::from(area.width);
    let mut placed: Vec<(Slot, Rect)> = Vec::new();
    let bottom = if pictures.is_empty() {
        let (rest, bottom) = split_bottom(area, (height * 41 / 100).min(16));
        let (top, middle) =
            split_bottom(rest, if registers.is_empty() { 0 } else { usize::from(rest.height) * 54 / 100 });
        placed.extend(stacked(&terms, top).chain(side_by_side(&registers, middle)));
        bottom
    } else {
        let (rest, bottom) = split_bottom(area, (height * 28 / 100).min(8));
        let (top, middle) = split_top(rest, (height * 19 / 100).max(4));
        registers.append(&mut asides);
        let (left, right) =
            split_left(middle, if registers.is_empty() { width } else { width - (width * 3 / 10).min(44) });
        placed.extend(
            stacked(&terms, top).chain(side_by_side(&pictures, left)).chain(stacked(&registers, right)),
        );
        bottom
    };
    let (moves, right) = split_left(
        bottom,
        if pictures.is_empty() { width * 5 / 8 } else { width - (width * 3 / 10).min(44) },
    );
    let history_rows = if right.height < 13 { 3 } else { usize::from(right.height) * 2 / 5 };
    let (beside, history) = split_bottom(right, if asides.is_empty() { height } else { history_rows });
    placed.extend(stacked(&asides, beside).chain([(Slot::Moves, moves), (Slot::History, history)]));
    placed
}

/// Only the panes in `shown`, in bands from top to bottom. On a narrow screen each pane is a band.
pub(super) fn spare(panes: &[Pane], shown: &[Slot], area: Rect) -> Vec<(Slot, Rect)> {
    // Each slot's band, the band's share of the height, and the slot's share of the band's width.
    let place = |slot: Slot| -> (usize, u16, u16) {
        match slot {
            Slot::Machine(PaneId(at)) => match panes[at].place {
                Place::Term => (0, 4, 1),
                Place::Picture => (1, 12, 1),
                Place::Register(share) => (2, 4, share.max(1)),
                Place::Aside => (3, 5, 3),
            },
            Slot::Moves => (3, 5, 5),
            Slot::History => (3, 5, 2),
        }
    };
    let mut slots: Vec<Slot> = shown.to_vec();
    slots.sort_by_key(|&slot| (place(slot).0, slot != Slot::Moves));
    let bands: Vec<&[Slot]> =
        slots.chunk_by(|&one, &next| area.width >= LEAST_WIDTH && place(one).0 == place(next).0).collect();
    let heights: Vec<(Slot, u16)> = bands.iter().map(|band| (band[0], place(band[0]).1)).collect();
    let mut placed: Vec<(Slot, Rect)> = Vec::new();
    for (band, (_, row)) in bands.iter().zip(stacked(&heights, area)) {
        let widths: Vec<(Slot, u16)> = band.iter().map(|&slot| (slot, place(slot).2)).collect();
        placed.extend(side_by_side(&widths, row).filter(|(_, frame)| !frame.is_empty()));
    }
    placed
}

fn stacked(group: &[(Slot, u16)], area: Rect) -> impl Iterator<Item = (Slot, Rect)> {
    parts(group, area.height)
        .map(move |(slot, from, height)| (slot, Rect { y: area.y + from, height, ..area }))
}

fn side_by_side(group: &[(Slot, u16)], area: Rect) -> impl Iterator<Item = (Slot, Rect)> {
    parts(group, area.width).map(move |(slot, from, width)| (slot, Rect { x: area.x + from, width, ..area }))
}

/// Each slot with the start and the length of its share of `length`.
fn parts(group: &[(Slot, u16)], length: u16) -> impl Iterator<Item = (Slot, u16, u16)> {
    let total: u32 = group.iter().map(|&(_, share)| u32::from(share)).sum();
    let edge = move |shares: u32| ((u32::from(length) * shares + total / 2) / total) as u16;
    group.iter().scan(0, move |before: &mut u32, &(slot, share)| {
        let from = edge(*before);
        *before += u32::from(share);
        Some((slot, from, edge(*before) - from))
    })
}
