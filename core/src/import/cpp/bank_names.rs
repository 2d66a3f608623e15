//! Finds the C++ names of a Tool Suite header, so that an export can take the header's place.

use super::sources::Sources;
use super::tokens::{Token, Tokens, until};
use crate::bank::pr32::ExportSettings;
use crate::import::lexer::{self, Kind};
use crate::import::merge::Merger;
use crate::import::report::shorten;

/// The engine's own audio headers, which never define a game's ids.
const ENGINE_HEADERS: [&str; 4] =
    ["AudioTypes.h", "AudioMusicTypes.h", "AudioEngine.h", "SfxBankPlayback.h"];

pub fn read(units: &[Vec<Token>], sources: &Sources, merger: &mut Merger) {
    let found = units.iter().find_map(|unit| Some((unit, find_bank(unit, &[])?)));
    let Some((unit, (line, mut settings))) = found else { return };
    let (id_type, file) = (&settings.id_type, sources.at(line));
    if enum_line(unit, id_type).is_none_or(|line| sources.at(line).index != file.index) {
        let remark = match game_includes(file.text)[..] {
            [only] => {
                settings.id_header = Some(only.to_owned());
                format!(
                    "the export takes `{id_type}` from {:?}; change `id_header` if it is defined elsewhere",
                    shorten(only)
                )
            }
            _ => format!(
                "the export defines `{id_type}` itself; if one of the game's headers does, set `id_header` to it"
            ),
        };
        merger.remark(line, remark);
    }
    merger.export_settings(line, &settings);
}

fn enum_line(tokens: Tokens, name: &str) -> Option<u32> {
    let here = blocks(tokens, "enum").find(|(names, _)| names.contains(&name));
    let inside = || blocks(tokens, "namespace").find_map(|(_, body)| enum_line(&body.inner, name));
    here.map(|(_, body)| body.line).or_else(inside)
}

/// The line of the first struct with a `layerEvent` function, and the names around it.
fn find_bank(tokens: Tokens, path: &[&str]) -> Option<(u32, ExportSettings)> {
    let in_namespace =
        |(names, body): (Vec<&str>, &Token)| find_bank(&body.inner, &[path, &names].concat());
    let here = blocks(tokens, "struct").filter(|_| !path.is_empty()).find_map(|(names, body)| {
        let call =
            body.inner.windows(2).find(|pair| pair[0].is("layerEvent") && pair[1].opens('('))?;
        let (id_parameter, _) = until(&call[1].inner, &[","]);
        let [.., id_type, _] = id_parameter else { return None };
        let mut settings = ExportSettings {
            namespace: path.join("::"),
            bank_type: (*names.first()?).to_owned(),
            id_type: id_type.text.to_owned(),
            ..ExportSettings::default()
        };
        let has_presets = |body: &Token| body.inner.iter().any(|it| it.is("InstrumentPreset"));
        if let Some((names, _)) = blocks(tokens, "namespace").find(|(_, body)| has_presets(body)) {
            settings.preset_namespace = names.concat();
        }

        Some((body.line, settings))
    });
    here.or_else(|| blocks(tokens, "namespace").find_map(in_namespace))
}

/// Each `keyword names { body }` in `tokens`.
fn blocks<'a>(
    tokens: Tokens<'a>,
    keyword: &str,
) -> impl Iterator<Item = (Vec<&'a str>, &'a Token<'a>)> {
    let heads = tokens.split_inclusive(|token| token.is(";") || token.opens('{'));
    heads.filter_map(move |head| {
        let [words @ .., body] = head else { return None };
        let after = &words[words.iter().position(|word| word.is(keyword))? + 1..];
        let names = after.iter().filter(|word| word.is_identifier()).map(|word| word.text);
        body.opens('{').then(|| (names.collect(), body))
    })
}

/// The headers that `text` includes, other than the engine's and the standard library's.
fn game_includes(text: &str) -> Vec<&str> {
    let directives = lexer::all(text).filter(|lexeme| lexeme.kind == Kind::Directive);
    let includes = directives.filter_map(|it| it.text[1..].trim_start().strip_prefix("include"));
    let paths = includes.filter_map(|rest| rest.split(['"', '<', '>']).nth(1));
    let is_standard = |path: &str| !path.contains('.') || path.starts_with("std");
    let is_engine = |path: &str| ENGINE_HEADERS.iter().any(|header| path.ends_with(header));
    paths.filter(|path| !is_standard(path) && !is_engine(path)).collect()
}
