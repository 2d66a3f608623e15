//! An instrument as JSON.

use anyhow::{Context, Error, Result};
use serde::{Deserialize, Serialize};
use synth::picotron::Instrument;

use super::envelope::EnvelopeFields;
use super::node::NodeFields;
use super::{ExtraBytes, Storable, ensure_count, trimmed};
use crate::bank::is_default;
use crate::bank::picotron::words;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct InstrumentFields {
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    retrigger: bool,
    #[serde(skip_serializing_if = "is_default")]
    wide: bool,
    nodes: Vec<NodeFields>,
    #[serde(skip_serializing_if = "is_default")]
    envelopes: Vec<EnvelopeFields>,
    #[serde(skip_serializing_if = "is_default", rename = "stray")]
    extra_bytes: ExtraBytes,
}

impl Storable for Instrument {
    type Fields = InstrumentFields;

    fn fields(&self) -> InstrumentFields {
        InstrumentFields {
            name: words::name(self),
            retrigger: self.flags.has(Self::RETRIGGER),
            wide: self.flags.has(Self::WIDE),
            nodes: trimmed(self.nodes.iter().map(NodeFields::of)),
            envelopes: trimmed(self.envelopes.iter().map(EnvelopeFields::of)),
            extra_bytes: ExtraBytes::default(),
        }
    }

    fn set_fields(&mut self, fields: &InstrumentFields) -> Result<()> {
        ensure_count("nodes", fields.nodes.len(), self.nodes.len())?;
        ensure_count("envelopes", fields.envelopes.len(), self.envelopes.len())?;
        words::rename(self, &fields.name).map_err(Error::msg)?;
        self.flags.set(Self::RETRIGGER, fields.retrigger);
        self.flags.set(Self::WIDE, fields.wide);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let set = fields.nodes.get(index).unwrap_or(&NodeFields::default()).set(node);
            set.with_context(|| format!("node {index}"))?;
        }
        for (index, envelope) in self.envelopes.iter_mut().enumerate() {
            let set =
                fields.envelopes.get(index).unwrap_or(&EnvelopeFields::default()).set(envelope);
            set.with_context(|| format!("envelope {index}"))?;
        }
        Ok(())
    }

    fn base() -> Self {
        let mut base = Self::default();
        (base.nodes, base.envelopes) = Default::default();
        base
    }

    fn extra_bytes(fields: &mut InstrumentFields) -> &mut ExtraBytes {
        &mut fields.extra_bytes
    }
}
