//! The radius that a list of moves commands at each position: the way back from tip to surface.

use super::nose::Direction;
use super::{FeedMove, Point};
use crate::numeric::lerp;
use crate::pass::Spindle;

/// Between moves that turn less than this, the nose's arc is taken as straight.
const SMOOTH_TURN: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Command {
    pub radius_mm: f64,
    pub feed_mm_rev: f64,
    pub spindle: Spindle,
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    /// Its ends are points of contact, not of the tip.
    touched: FeedMove,
    /// The furthest that this piece or any before it goes.
    reach_mm: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Swept(Vec<Piece>);

impl Swept {
    pub fn of(moves: impl IntoIterator<Item = FeedMove>, nose_radius_mm: f64) -> Self {
        let mut touched: Vec<FeedMove> = Vec::new();
        let mut previous: Option<(Direction, Point, Point)> = None;
        for feed in moves {
            let Some(direction) = Direction::of(feed.from, feed.to).filter(|direction| direction.along > 1e-9) else {
                continue;
            };
            let shift = direction.contact_to_tip(nose_radius_mm);
            let (from, to) = (feed.from - shift, feed.to - shift);
            if let Some((before, tip, contact)) = previous
                && tip.distance_mm(feed.from) < nose_radius_mm * SMOOTH_TURN
                && before.turn_to(direction).abs() < SMOOTH_TURN
                && contact.position_mm < from.position_mm
            {
                touched.push(FeedMove { from: contact, to: from, ..feed });
            }
            touched.push(FeedMove { from, to, ..feed });
            previous = Some((direction, feed.to, to));
        }
        touched.sort_by(|a, b| a.from.position_mm.total_cmp(&b.from.position_mm));
        let pieces = touched.into_iter().scan(f64::NEG_INFINITY, |reach_mm, touched| {
            *reach_mm = reach_mm.max(touched.to.position_mm);
            Some(Piece { touched, reach_mm: *reach_mm })
        });
        Self(pieces.collect())
    }

    /// Of the moves that pass a position, the deepest.
    pub fn at(&self, position_mm: f64) -> Option<Command> {
        let started = self.0.partition_point(|piece| piece.touched.from.position_mm <= position_mm);
        let near = self.0[..started].iter().rev().take_while(|piece| piece.reach_mm >= position_mm);
        let commands = near.map(|piece| piece.touched).filter(|feed| feed.to.position_mm >= position_mm).map(|feed| {
            let share = (position_mm - feed.from.position_mm) / (feed.to.position_mm - feed.from.position_mm);
            Command {
                radius_mm: lerp(feed.from.radius_mm, feed.to.radius_mm, share),
                feed_mm_rev: feed.feed_mm_rev,
                spindle: feed.spindle,
            }
        });
        commands.min_by(|a, b| a.radius_mm.total_cmp(&b.radius_mm))
    }
}
