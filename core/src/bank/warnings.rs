//! Warnings for settings that an engine does not play as the user would expect.

use super::EngineBank;
use super::export_names::ExportNames;

#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    /// The key of the field that the warning is shown beside.
    pub key: &'static str,
    pub text: String,
}

impl Warning {
    pub fn new(key: &'static str, text: impl Into<String>) -> Self {
        Self { key, text: text.into() }
    }
}

pub fn no_layers() -> Vec<(Option<usize>, Warning)> {
    vec![(None, Warning::new("layers", "This sound has no layers, so it is silent."))]
}

/// Every warning about `bank`, each starting with the item and the layer that it is about.
pub fn of_bank(bank: &dyn EngineBank) -> Vec<String> {
    let mut found: Vec<_> =
        bank.target_warnings().into_iter().map(|warning| warning.text).collect();
    let mut clashes = ExportNames::of(bank).clashes();
    for item in bank.kinds().iter().flat_map(|&kind| bank.items(kind)) {
        let clash = clashes.remove(&item).map(|text| (None, Warning::new("name", text)));
        for (layer, warning) in clash.into_iter().chain(bank.warnings(item)) {
            let layer = layer.map(|index| format!(", layer {}", index + 1)).unwrap_or_default();
            let (noun, name) = (bank.noun(item.kind), bank.name(item));
            let is_numbered =
                name.strip_prefix(noun).is_some_and(|rest| rest.trim().parse::<u16>().is_ok());
            let place = if is_numbered { name.to_string() } else { format!("{noun} {name:?}") };
            found.push(format!("{place}{layer}: {}", warning.text));
        }
    }
    found
}
