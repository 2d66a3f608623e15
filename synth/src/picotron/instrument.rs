//! An instrument: a tree of nodes, and the envelopes that move their knobs.

use bytemuck::{Pod, Zeroable};

use super::{Bits, Envelope, Knob, Param, Relation};

/// What a node does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An unused node, or a kind that no release of Picotron has.
    #[default]
    Unused = 0,
    /// Node 0, which mixes its children.
    Root = 1,
    /// Reads a wavetable.
    Oscillator = 2,
    /// Filters what its parent has mixed so far.
    Filter = 8,
    /// Adds echoes to what its parent has mixed so far.
    Echo = 9,
    /// Distorts what its parent has mixed so far.
    Shape = 10,
}

impl Kind {
    /// What each of the node's parameters controls.
    pub fn knobs(self) -> &'static [Knob] {
        use Knob::*;
        match self {
            Self::Unused => &[],
            Self::Root => &[Volume, Pan, Tune, Bend],
            Self::Oscillator => &[Volume, Pan, Tune, Bend, Wave, Phase],
            Self::Filter => &[Low, High, Resonance],
            Self::Echo => &[Delay, Feedback],
            Self::Shape => &[Gain, Elbow, Cut, Mix],
        }
    }

    /// Whether it changes its parent's signal, and has none of its own.
    pub fn is_effect(self) -> bool {
        matches!(self, Self::Filter | Self::Echo | Self::Shape)
    }
}

/// What an oscillator does to its parent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// It is mixed with its parent.
    #[default]
    Add,
    /// It modulates its parent's frequency.
    Fm,
    /// It multiplies its parent's signal.
    Ring,
}

/// The wavetables that every Picotron process starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// Sine, triangle, saw, square and pulse.
    Shapes,
    /// One loop of random samples.
    Noise,
}

/// A node of the tree. As with [`Param`], a setter changes no bits if the node already has that
/// value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Node {
    link: Bits,
    sort: Bits,
    /// See [`Self::MUTED`].
    pub flags: Bits,
    spare: u8,
    /// In the order of [`Kind::knobs`].
    pub params: [Param; 7],
}

impl Node {
    /// Flag: the node and those under it are left out.
    pub const MUTED: u8 = 0x02;

    /// A child of the root. The root and the oscillator are those of Picotron's new instrument.
    pub fn new(kind: Kind) -> Self {
        let mut node = Self { sort: Bits(kind as u8), ..Self::default() };
        for (param, knob) in node.params.iter_mut().zip(kind.knobs()) {
            *param = match knob {
                Knob::Volume => Param::new(48, Relation::Multiply),
                Knob::Pan | Knob::Tune | Knob::Bend => Param::new(0, Relation::Add),
                Knob::Wave | Knob::Mix => Param::new(64, Relation::Alone),
                _ => Param::default(),
            };
        }
        match kind {
            Kind::Root => node.params[0].set_envelope(Some(0)),
            Kind::Oscillator => node.params[2].flags.set(Param::WHOLE, true),
            _ => {}
        }
        node
    }

    /// What it does.
    pub fn kind(&self) -> Kind {
        let kinds = [Kind::Root, Kind::Oscillator, Kind::Filter, Kind::Echo, Kind::Shape];
        kinds.into_iter().find(|&kind| kind as u8 == self.sort.get(Bits::LOW)).unwrap_or_default()
    }

    /// Changes the kind, and leaves the parameters as they are.
    pub fn set_kind(&mut self, kind: Kind) {
        if kind != self.kind() {
            self.sort.put(Bits::LOW, kind as u8);
        }
    }

    /// The index of its parent, up to 15.
    pub fn parent(&self) -> usize {
        self.link.get(Bits::LOW).into()
    }

    /// See [`Self::parent`].
    pub fn set_parent(&mut self, parent: usize) {
        self.link.put(Bits::LOW, parent as u8);
    }

    /// Only oscillators use it. An unknown operator is read as [`Operator::Add`].
    pub fn operator(&self) -> Operator {
        match self.link.get(Bits::HIGH) {
            1 => Operator::Fm,
            2 => Operator::Ring,
            _ => Operator::Add,
        }
    }

    /// See [`Self::operator`].
    pub fn set_operator(&mut self, operator: Operator) {
        if operator != self.operator() {
            self.link.put(Bits::HIGH, operator as u8);
        }
    }

    /// Whether it is an oscillator that modulates its parent's frequency.
    pub fn is_fm(&self) -> bool {
        self.kind() == Kind::Oscillator && self.operator() == Operator::Fm
    }

    /// Which of the instrument's wavetables an oscillator reads, up to 15.
    pub fn wavetable(&self) -> u8 {
        self.sort.get(Bits::HIGH)
    }

    /// See [`Self::wavetable`].
    pub fn set_wavetable(&mut self, wavetable: u8) {
        self.sort.put(Bits::HIGH, wavetable);
    }

    /// The parameters that its kind uses.
    pub fn knobs(&self) -> impl Iterator<Item = (Knob, Param)> + use<> {
        self.kind().knobs().iter().copied().zip(self.params)
    }
}

/// The default is Picotron's new instrument, a triangle wave. All zeros is a free slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Instrument {
    /// The root first, and parents before their children.
    pub nodes: [Node; Instrument::NODES],
    /// Picotron's own editor shows the first five.
    pub envelopes: [Envelope; 8],
    spare: [u8; 31],
    /// See the constants.
    pub flags: Bits,
    /// Each entry has an address divided by 256, the logarithm of a wave's length, and the number
    /// of waves.
    pub wavetables: [[u8; 4]; 4],
    /// Padded with zeros.
    pub name: [u8; 16],
}

impl Instrument {
    /// The nodes that it has room for, including the root.
    pub const NODES: usize = 8;
    /// Flag: every row that names it starts a new note, even on the same pitch.
    pub const RETRIGGER: u8 = 0x01;
    /// Flag: the root's oscillators have their own pan, and its effects run separately for left and
    /// right.
    pub const WIDE: u8 = 0x02;

    const WAVETABLES: [[u8; 4]; 4] = [[0, 0xf8, 10, 255], [0x80, 0xf7, 13, 1], [0; 4], [0; 4]];

    /// The built-in table that a wavetable entry points at. `None` if it points at other memory,
    /// which the game fills and this crate cannot know.
    pub fn table(&self, wavetable: u8) -> Option<Table> {
        let address = &self.wavetables.get(usize::from(wavetable))?[..2];
        let known = Self::WAVETABLES.iter().zip([Table::Shapes, Table::Noise]);
        known.into_iter().find(|(entry, _)| entry[..2] == *address).map(|(_, table)| table)
    }

    /// Whether a node is connected to the tree, muted or not. A parent must come before its
    /// children, so the tree cannot have cycles.
    pub fn is_attached(&self, index: usize) -> bool {
        let Some(node) = self.nodes.get(index) else { return false };
        match (index, node.kind()) {
            (0, kind) => kind == Kind::Root,
            (_, Kind::Unused | Kind::Root) => false,
            _ if node.parent() < index => {
                let fits = self.nodes[node.parent()].kind() == Kind::Oscillator
                    || (node.parent() == 0 && !node.is_fm());
                fits && self.is_attached(node.parent())
            }
            _ => false,
        }
    }

    /// Whether a node is connected to the tree, and neither it nor a node above it is muted.
    #[doc(hidden)]
    pub fn is_heard(&self, index: usize) -> bool {
        self.is_attached(index)
            && !self.nodes[index].flags.has(Node::MUTED)
            && (index == 0 || self.is_heard(self.nodes[index].parent()))
    }

    /// How much each node counts towards the limit on active nodes: 0 if it is the root or is not
    /// heard, 2 if it runs separately for left and right, and otherwise 1.
    #[doc(hidden)]
    pub fn costs(&self) -> [usize; Self::NODES] {
        core::array::from_fn(|index| {
            let node = &self.nodes[index];
            let is_doubled =
                self.flags.has(Self::WIDE) && node.parent() == 0 && node.kind().is_effect();
            usize::from(index > 0 && self.is_heard(index)) << usize::from(is_doubled)
        })
    }
}

impl Default for Instrument {
    fn default() -> Self {
        let mut instrument = Self { wavetables: Self::WAVETABLES, ..Self::zeroed() };
        instrument.nodes[0] = Node::new(Kind::Root);
        instrument.nodes[1] = Node::new(Kind::Oscillator);
        instrument.envelopes[0].data[Envelope::DECAY] = 40;
        instrument.envelopes[0].data[Envelope::SUSTAIN] = 255;
        instrument
    }
}
