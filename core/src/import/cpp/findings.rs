//! The sounds found so far, and the choice among those that were found more than once.
//!
//! A helper function is read by itself, and again at each call to it. So one sound can be found in
//! several places, and what is unknown in the helper alone may be known at its calls.

use std::collections::{HashMap, HashSet};

use super::tokens::Site;
use super::value::Unknown;
use crate::bank::pr32::Sound;
use crate::import::merge::Merger;
use crate::import::report::shorten;

/// Where a sound's name comes from, with the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// A variable or an id.
    Declared,
    /// The function that returns it, at this `return`.
    Returned(Site),
    /// A function that makes it through this many calls.
    Function(usize),
}

pub struct Finding<'a> {
    /// The function that was being read.
    pub function: &'a str,
    pub line: u32,
    pub sound: Sound,
    pub id: Option<&'a str>,
    pub origin: Origin,
    /// A remark for each part that is missing, with the place that asked for the part.
    pub left_out: Vec<(Site, Unknown)>,
}

#[derive(Default)]
pub struct Findings<'a> {
    pub all: Vec<Finding<'a>>,
    /// The places that were read in a followed call.
    pub followed: HashSet<Site>,
    /// The name and the line of each use of a function that was not followed.
    pub unfollowed: HashSet<(&'a str, u32)>,
}

impl<'a> Findings<'a> {
    pub fn add(&mut self, line: u32, sound: Sound, origin: Origin) -> usize {
        self.all.push(Finding {
            function: "",
            line,
            sound,
            id: None,
            origin,
            left_out: Vec::new(),
        });
        self.all.len() - 1
    }

    /// Adds a sound that has a C++ id.
    pub fn add_with_id(&mut self, line: u32, sound: Sound, id: &'a str) {
        let index = self.add(line, sound, Origin::Declared);
        self.all[index].id = Some(id);
    }

    pub fn add_to(self, merger: &mut Merger) {
        let Self { all, followed, unfollowed } = self;
        let is_completed_by_calls = |it: &Finding| {
            !it.left_out.is_empty() && it.left_out.iter().all(|(site, _)| followed.contains(site))
        };
        let (of_helpers, mut all): (Vec<_>, Vec<_>) =
            all.into_iter().partition(is_completed_by_calls);
        let helpers: HashSet<_> = of_helpers.iter().map(|it| it.function).collect();
        let mut missed: Vec<_> =
            unfollowed.into_iter().filter(|it| helpers.contains(it.0)).collect();
        missed.sort_unstable();
        for (name, line) in missed {
            let name = shorten(name);
            merger.remark(
                line,
                format!("this use of `{name}` cannot be followed, so its sound is left out"),
            );
        }
        for (_, Unknown { line, cause }) in all.iter().flat_map(|it| &it.left_out) {
            merger.remark(*line, &**cause);
        }
        all.retain(|it| it.id.is_some() || !it.sound.layers.is_empty());
        all.sort_by_key(|it| it.line);
        let layers: Vec<_> = all.iter().map(|it| format!("{:?}", it.sound.layers)).collect();
        let mut origins: HashMap<&str, Vec<Origin>> = HashMap::new();
        for (finding, layers) in all.iter().zip(&layers) {
            origins.entry(layers).or_default().push(finding.origin);
        }
        origins.values_mut().for_each(|origins| origins.sort());
        // Games repeat a sound's statements wherever they play it, and include a header many times.
        let mut seen = HashSet::new();
        for (Finding { line, sound, id, origin, .. }, layers) in all.into_iter().zip(&layers) {
            let origins = &origins[&**layers];
            let is_wanted = match (origin, origins[0], origins[origins.len() - 1]) {
                (Origin::Declared, ..) => true,
                (Origin::Returned(site), ..) if !followed.contains(&site) => true,
                // What a called function returns may be only a layer of a sound, or a first draft.
                (Origin::Returned(_), best, worst) => {
                    best != Origin::Declared && matches!(worst, Origin::Function(_))
                }
                (Origin::Function(_), best, _) => origin == best,
            };
            if is_wanted && seen.insert((id.map(|_| line), sound.name.clone(), layers)) {
                merger.sound(line, sound, id);
            }
        }
    }
}
