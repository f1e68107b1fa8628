//! Structures §3.8 and §3.9: model groups and particles.

use std::sync::Arc;

use super::store::ElementId;
use super::wildcard::Wildcard;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Occurs {
    pub(crate) min: u128,
    /// `None` is unbounded.
    pub(crate) max: Option<u128>,
}

impl Occurs {
    pub(crate) const NEVER: Self = Occurs { min: 0, max: Some(0) };
    pub(crate) const ONCE: Self = Occurs { min: 1, max: Some(1) };
    pub(crate) const ANY: Self = Occurs { min: 0, max: None };

    /// Occurrence Range OK.
    pub(crate) fn is_within(self, wider: Occurs) -> bool {
        self.min >= wider.min
            && wider.max.is_none_or(|most| self.max.is_some_and(|max| max <= most))
    }

    pub(crate) fn times(self, other: Occurs) -> Occurs {
        let max = match (self.max, other.max) {
            (Some(0), _) | (_, Some(0)) => Some(0),
            (a, b) => a.zip(b).map(|(one, other)| one.saturating_mul(other)),
        };
        Occurs { min: self.min.saturating_mul(other.min), max }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compositor {
    All,
    Choice,
    Sequence,
}

impl Compositor {
    /// Effective Total Range: how many elements one round of a group takes, given its parts'.
    pub(crate) fn total(self, parts: impl Iterator<Item = Occurs>) -> Occurs {
        let combine = |one: Occurs, other: Occurs| {
            let both = one.max.zip(other.max);
            match self {
                Compositor::Choice => Occurs {
                    min: one.min.min(other.min),
                    max: both.map(|(one, other)| one.max(other)),
                },
                _ => Occurs {
                    min: one.min.saturating_add(other.min),
                    max: both.map(|(one, other)| one.saturating_add(other)),
                },
            }
        };
        parts.reduce(combine).unwrap_or(Occurs::NEVER)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Element(ElementId),
    Wildcard(Arc<Wildcard>),
    Group(Arc<Group>),
}

#[derive(Clone, Debug)]
pub(crate) struct Particle {
    pub(crate) occurs: Occurs,
    pub(crate) term: Term,
}

impl Particle {
    pub(crate) fn once(group: Group) -> Self {
        Particle { occurs: Occurs::ONCE, term: Term::Group(Arc::new(group)) }
    }

    pub(crate) fn group(&self) -> Option<&Arc<Group>> {
        if let Term::Group(group) = &self.term { Some(group) } else { None }
    }

    pub(crate) fn is_all_group(&self) -> bool {
        self.group().is_some_and(|group| group.compositor == Compositor::All)
    }

    /// Particle Emptiable.
    pub(crate) fn is_emptiable(&self) -> bool {
        self.total().min == 0
    }

    fn total(&self) -> Occurs {
        self.occurs.times(self.group().map_or(Occurs::ONCE, |group| group.total))
    }

    /// How many particles it has once each reference to a group is written out.
    pub(crate) fn size(&self) -> u64 {
        self.group().map_or(1, |group| group.size)
    }

    pub(crate) fn depth(&self) -> usize {
        self.group().map_or(0, |group| group.depth)
    }
}

/// Groups are shared, so what would take a walk over all their paths is worked out once.
#[derive(Debug)]
pub(crate) struct Group {
    compositor: Compositor,
    particles: Vec<Particle>,
    total: Occurs,
    size: u64,
    depth: usize,
}

impl Group {
    pub(crate) fn new(compositor: Compositor, particles: Vec<Particle>) -> Self {
        Group {
            compositor,
            total: compositor.total(particles.iter().map(Particle::total)),
            size: particles.iter().map(Particle::size).fold(1, u64::saturating_add),
            depth: particles.iter().map(Particle::depth).max().unwrap_or(0) + 1,
            particles,
        }
    }

    pub(crate) fn compositor(&self) -> Compositor {
        self.compositor
    }

    pub(crate) fn particles(&self) -> &[Particle] {
        &self.particles
    }
}
