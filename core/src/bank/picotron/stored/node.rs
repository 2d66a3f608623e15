//! A node and its knobs as JSON.

use anyhow::{Context, Result, bail};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use synth::picotron::{Kind, Knob, Node, Operator, Param, Relation};

use super::ensure_at_most;
use crate::bank::is_default;
use crate::bank::keyword::{self, Keyword};
use crate::bank::picotron::{params, words};

const NIBBLE: u8 = 15;

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NodeFields {
    #[serde(with = "keyword")]
    kind: Kind,
    #[serde(default, skip_serializing_if = "is_default")]
    parent: u8,
    #[serde(default, skip_serializing_if = "is_default", with = "keyword")]
    operator: Operator,
    #[serde(default, skip_serializing_if = "is_default")]
    wavetable: u8,
    #[serde(default, skip_serializing_if = "is_default")]
    muted: bool,
    /// A knob that is left out has its default value.
    #[serde(default, skip_serializing_if = "is_default")]
    knobs: IndexMap<String, KnobFields>,
}

impl NodeFields {
    pub fn of(node: &Node) -> Self {
        let knobs = node.knobs().zip(Node::new(node.kind()).params);
        let changed = knobs.filter_map(|((knob, param), new)| {
            let fields = KnobFields::of(knob, param);
            (fields != KnobFields::of(knob, new))
                .then(|| (params::of_knob(knob).key.into(), fields))
        });
        Self {
            kind: node.kind(),
            parent: node.parent() as u8,
            operator: node.operator(),
            wavetable: node.wavetable(),
            muted: node.flags.has(Node::MUTED),
            knobs: changed.collect(),
        }
    }

    pub fn set(&self, node: &mut Node) -> Result<()> {
        node.set_kind(self.kind);
        node.set_parent(ensure_at_most("parent", self.parent, NIBBLE)?.into());
        node.set_operator(self.operator);
        node.set_wavetable(ensure_at_most("wavetable", self.wavetable, NIBBLE)?);
        node.flags.set(Node::MUTED, self.muted);

        let keys: Vec<_> =
            self.kind.knobs().iter().map(|&knob| params::of_knob(knob).key).collect();
        if let Some(unknown) = self.knobs.keys().find(|key| !keys.contains(&key.as_str())) {
            bail!("{} nodes have no knob {unknown:?}, only {keys:?}", self.kind.word());
        }
        for (((knob, new), key), param) in
            Node::new(self.kind).knobs().zip(keys).zip(&mut node.params)
        {
            let set = self.knobs.get(key).unwrap_or(&KnobFields::of(knob, new)).set(knob, param);
            set.with_context(|| format!("`{key}`"))?;
        }
        Ok(())
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct KnobFields {
    value: Amount,
    #[serde(default, skip_serializing_if = "is_default")]
    from: Option<Amount>,
    #[serde(default, skip_serializing_if = "is_default")]
    envelope: Option<u8>,
    #[serde(default, skip_serializing_if = "is_default")]
    continues: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    random: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    scale: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    whole: bool,
    #[serde(default, skip_serializing_if = "is_default", with = "keyword")]
    parent: Relation,
}

impl KnobFields {
    fn of(knob: Knob, param: Param) -> Self {
        let amount = |byte| match param.is_ratio(knob) {
            true => Amount::Ratio(words::ratio(byte)),
            false => Amount::Number(param.number(knob, byte).into()),
        };
        Self {
            value: amount(param.value),
            from: (param.start != 0).then(|| amount(param.start)),
            envelope: param.envelope(),
            continues: param.flags.has(Param::CONTINUES),
            random: param.flags.has(Param::RANDOM),
            scale: (param.scale() != 0).then(|| words::scale_word(param).to_owned()),
            whole: param.flags.has(Param::WHOLE),
            parent: param.relation(),
        }
    }

    fn set(&self, knob: Knob, param: &mut Param) -> Result<()> {
        param.set_relation(self.parent);
        param.value = self.value.byte(knob, *param)?;
        param.start = self.from.as_ref().map_or(Ok(0), |from| from.byte(knob, *param))?;
        let envelope = self.envelope.map(|number| ensure_at_most("envelope", number, NIBBLE));
        param.set_envelope(envelope.transpose()?);
        param.flags.set(Param::CONTINUES, self.continues);
        param.flags.set(Param::RANDOM, self.random);
        param.flags.set(Param::WHOLE, self.whole);

        let word = self.scale.as_deref().unwrap_or("x1");
        let Some(&(scale, _)) = words::SCALES.iter().find(|(_, known)| *known == word) else {
            bail!("the scale {word:?} is not one of {:?}", words::SCALES.map(|(_, known)| known));
        };
        param.set_scale(scale);
        Ok(())
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a whole number, or a ratio such as \"3/2\"")]
enum Amount {
    Number(i64),
    Ratio(String),
}

impl Amount {
    fn byte(&self, knob: Knob, param: Param) -> Result<u8> {
        let [low, high] = params::of_knob(knob).limits.map(|limit| limit as i64);
        let ratio = |text: &str| {
            let advice =
                || format!("{text} is not a ratio of numbers from 1 to 16, such as \"3/2\"");
            words::parse_ratio(text).with_context(advice)
        };
        match (self, param.is_ratio(knob)) {
            (Self::Ratio(text), true) => ratio(text),
            (Self::Number(number), true) => ratio(&number.to_string()),
            (Self::Number(number), false) if (low..=high).contains(number) => Ok(*number as u8),
            (Self::Number(number), false) => {
                bail!("it is {number}, but must be from {low} to {high}")
            }
            (Self::Ratio(_), false) => {
                bail!("only a tune that multiplies its parent takes a ratio")
            }
        }
    }
}
