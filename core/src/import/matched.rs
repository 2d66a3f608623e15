//! Adds sounds that no engine can play as they are, by matching each one.

use anyhow::{Result, bail, ensure};

use super::report::shorten;
use super::{ImportOptions, Remark, Report};
use crate::bank::export_names::ExportNames;
use crate::bank::pr32::params::RANDOM_PITCH;
use crate::bank::{Bank, Item, Kind, Name, limits};
use crate::matching::{self, Clip, Matches};

/// Each takes a second or two to match.
const MAX_SOUNDS: usize = 200;

/// A sound that is described by another tool's settings.
pub trait ToolSound {
    /// It is cut at [`matching::MAX_SECONDS`].
    fn render(&self) -> Result<Clip>;
    /// The names of the effects that it uses, and that layers can only imitate.
    fn effects(&self) -> Vec<&'static str>;

    /// The most that its pitch changes from play to play, as a share of it.
    fn random_pitch(&self) -> f32 {
        0.0
    }
}

/// A sound that was found in a file, or the reason why it can't be read.
pub struct Found {
    /// None if the file gives it no name.
    pub name: Option<String>,
    pub line: u32,
    pub sound: Result<Box<dyn ToolSound>>,
}

/// Adds the best of `matches` to `bank`. The sound gets a number if its name is taken.
pub fn add_match(bank: &mut Bank, name: &str, matches: &Matches) -> Result<Item> {
    bank.ensure_room_for_sound()?;
    let name: String = name.trim().chars().take(limits::MAX_NAME_CHARS).collect();
    let name =
        bank.free_name(Kind::Sound, if name.is_empty() { Kind::Sound.noun() } else { &name });
    let (export_names, item) = (ExportNames::of(&**bank), bank.add(Kind::Sound));
    bank.set_name(item, name);
    bank.set_patches(item, matches.found[0].patches.clone());
    export_names.keep_in(&mut **bank);
    Ok(item)
}

pub(super) fn recording(
    clip: &Clip,
    name: &str,
    mut bank: Bank,
    options: &ImportOptions,
) -> Result<(Bank, Report)> {
    let length = clip.seconds();
    ensure!(
        options.stretch.as_ref().is_none_or(|stretch| stretch.start < length),
        "the stretch starts after the end of the sound, which is {length:.2} s long"
    );
    let clip = options.stretch.as_ref().map_or(clip.clone(), |stretch| clip.stretch(stretch));
    let (matches, mut report) = (
        matching::find(&clip, &bank, options.progress)?,
        Report { engine: bank.engine(), ..Report::default() },
    );
    add(&mut bank, (name, 0), matches, &mut report)?;
    Ok((bank, report))
}

/// A sound that has no name of its own is called `default_name`.
pub(super) fn tool_sounds(
    all: Vec<Found>,
    default_name: &str,
    mut bank: Bank,
    options: &ImportOptions,
) -> Result<(Bank, Report)> {
    let (mut report, count) = (Report { engine: bank.engine(), ..Report::default() }, all.len());
    ensure!(count <= MAX_SOUNDS, "it has {count} sounds to match, but the limit is {MAX_SOUNDS}");

    for (index, Found { name, line, sound }) in all.into_iter().enumerate() {
        let name = name.as_deref().unwrap_or(default_name);
        let progress = &|done| (options.progress)((index as f32 + done) / count as f32);
        let outcome =
            sound.and_then(|sound| Ok((matching::find(&sound.render()?, &bank, progress)?, sound)));
        ensure!(progress(0.99), "it was cancelled");
        match outcome {
            Ok((matches, sound)) => {
                let is_cut = matches.original.clip.seconds() > matching::MAX_SECONDS - 0.02;
                let item = add(&mut bank, (name, line), matches, &mut report)?;
                let random = RANDOM_PITCH.param.tidy(sound.random_pitch());
                if let Some(sounds) = bank.layered_mut() {
                    sounds.set_setting(item.index, RANDOM_PITCH.param.key, random);
                }
                report.remarks.extend(
                    remarks(bank.name(item), &*sound, is_cut).map(|text| Remark::new(line, text)),
                );
            }
            Err(cause) => report
                .remarks
                .push(Remark::new(line, format!("{:?} is left out: {cause:#}", shorten(name)))),
        }
    }
    if report.added.is_empty() {
        let causes = report.remarks.iter().take(20).map(|remark| format!("\n  {remark}"));
        bail!("found no sound to import{}", causes.collect::<String>());
    }
    Ok((bank, report))
}

fn remarks(name: &Name, sound: &dyn ToolSound, is_cut: bool) -> impl Iterator<Item = String> {
    let (name, effects) = (shorten(name), sound.effects().join(", "));
    let imitated = format!("{name:?} has effects that layers can only imitate: {effects}");
    let cut = format!("{name:?} is cut at the limit of {} s", matching::MAX_SECONDS);
    (!effects.is_empty()).then_some(imitated).into_iter().chain(is_cut.then_some(cut))
}

fn add(
    bank: &mut Bank,
    (name, line): (&str, u32),
    matches: Matches,
    report: &mut Report,
) -> Result<Item> {
    let item = add_match(bank, name, &matches)?;
    let added = shorten(bank.name(item));
    if added != shorten(name) {
        report
            .remarks
            .push(Remark::new(line, format!("sound {:?} is added as {added:?}", shorten(name))));
        report.renames += 1;
    }
    if matches.found[0].distance.is_poor() {
        let text =
            format!("{added:?} is a poor match: no layers were found that sound much like it");
        report.remarks.push(Remark::new(line, text));
    }
    report.added.push(item);
    report.matches.push((item, matches));
    Ok(item)
}
