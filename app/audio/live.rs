//! Live output. [`Live`] is the window's handle; the sound card's callback owns the engine.
//!
//! Nothing here waits: commands go out and samples come back through bounded queues, and a thread
//! of its own opens the sound card and replaces it when it fails.

mod callback;
mod clock;
mod health;
mod link;
mod stream;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};

use blipsmith_core::bank::Program;
use blipsmith_core::bank::program::Performance;
#[cfg(test)]
pub use callback::Callback;
pub use link::Meters;
use link::{Act, Command, Link};
pub use stream::{Choice, Device};
use stream::{News, Request};

/// How many of the latest samples are kept for the scope and the spectrum.
const RECENT_SAMPLES: usize = 8_192;

#[derive(Clone, Debug, PartialEq)]
pub enum Connection {
    Opening,
    /// `is_stand_in` if the chosen device is away and the system's default plays instead.
    Open {
        name: String,
        sample_rate: u32,
        is_stand_in: bool,
    },
    Lost {
        reason: String,
    },
}

pub struct Live {
    link: Option<Link>,
    connection: Connection,
    devices: Vec<Device>,
    news: Receiver<News>,
    requests: Sender<Request>,
    recent: VecDeque<i16>,
    meters: Meters,
    dropped: u64,
    /// The last reading from a sound card that was replaced while it played.
    cut_off: Option<Meters>,
}

impl Live {
    /// `wake` is called, from another thread, when there is something new for [`Self::poll`].
    pub fn open(choice: Choice, wake: impl Fn() + Send + 'static) -> Self {
        let (live, news, requests) = Self::unconnected();
        std::thread::spawn(move || {
            stream::manage(choice, &requests, |item| {
                let _ = news.send(item);
                wake();
            });
        });
        live
    }

    /// A handle whose callback the caller drives, in place of a sound card.
    #[cfg(test)]
    pub fn without_device(sample_rate: u32) -> (Self, Callback) {
        let (link, callback) = link::pair(sample_rate);
        let connection = Connection::Open { name: "None".into(), sample_rate, is_stand_in: false };
        (Self { link: Some(link), connection, ..Self::unconnected().0 }, callback)
    }

    fn unconnected() -> (Self, Sender<News>, Receiver<Request>) {
        let ((news_in, news), (requests, requests_out)) = (mpsc::channel(), mpsc::channel());
        let live = Self {
            link: None,
            connection: Connection::Opening,
            devices: Vec::new(),
            news,
            requests,
            recent: VecDeque::new(),
            meters: Meters::default(),
            dropped: 0,
            cut_off: None,
        };
        (live, news_in, requests_out)
    }

    /// Takes in what the other threads have sent, and frees what the callback is done with.
    pub fn poll(&mut self) {
        for news in self.news.try_iter() {
            match news {
                News::Devices(devices) => self.devices = devices,
                News::Connection(connection, link) => {
                    self.connection = connection;
                    if link.is_some() && self.link.as_ref().is_some_and(Link::is_busy) {
                        self.cut_off = Some(self.meters);
                    }
                    self.link = link.map(|link| *link).or(self.link.take());
                }
            }
        }
        if let Some(link) = &mut self.link {
            link.collect(&mut self.recent, &mut self.meters);
            self.recent.drain(..self.recent.len().saturating_sub(RECENT_SAMPLES));
        }
        if !self.is_playing() {
            self.recent.clear();
            self.meters = Meters::default();
        }
    }

    /// Where playing had got to, once, if a change of sound card has ended it.
    pub fn take_cut_off(&mut self) -> Option<Meters> {
        self.cut_off.take()
    }

    /// As if another sound card had been opened.
    #[cfg(test)]
    pub fn change_card(&mut self) -> Callback {
        let ((link, callback), (news_in, news)) = (link::pair(48_000), mpsc::channel());
        news_in.send(News::Connection(self.connection.clone(), Some(link.into()))).unwrap();
        self.news = news;
        callback
    }

    /// Cuts off whatever is playing, and plays `program` on a fresh engine.
    pub fn play(&mut self, program: &Program) {
        self.play_from(program, program.perform(), 0);
    }

    /// The same, with a performance that has been [`wound`](blipsmith_core::render::wound) to `position`.
    pub fn play_from(
        &mut self,
        program: &Program,
        performance: Box<dyn Performance>,
        position: u64,
    ) {
        let act = Act { performance, format: program.format, position: Some(position) };
        self.send(|link| link.start(act, program));
    }

    /// Takes over from what is playing without missing a beat, though that has moved on a little.
    pub fn swap(&mut self, program: &Program, performance: Box<dyn Performance>, position: u64) {
        if !self.is_staged(|staged| staged.format == program.format) {
            return self.play_from(program, performance, position);
        }
        let act = Act { performance, format: program.format, position: Some(position) };
        self.send(|link| link.stage(Command::Swap(act), program));
    }

    /// Makes `program` what the next repeat plays, without cutting off the present one.
    pub fn play_next(&mut self, program: &Program) {
        if !self.is_staged(|staged| staged.shares_stage_with(program)) {
            return self.play(program);
        }
        let act = Act { performance: program.perform(), format: program.format, position: Some(0) };
        self.send(|link| link.send(Command::Next(act)));
    }

    /// Plays `sound` over what is playing.
    pub fn fire(&mut self, sound: Program) {
        self.join_in(sound, Command::Fire);
    }

    pub fn press(&mut self, key: u8, note: Program) {
        self.join_in(note, |note| Command::Press(key, note));
    }

    pub fn let_go(&mut self, key: u8) {
        self.send(|link| link.send(Command::LetGo(key)));
    }

    fn join_in(&mut self, program: Program, command: impl FnOnce(Program) -> Command) {
        if !self.is_playing() || !self.is_staged(|staged| staged.shares_stage_with(&program)) {
            let act = Act { performance: program.stage(), format: program.format, position: None };
            self.send(|link| link.start(act, &program));
        }
        self.send(|link| {
            let lent = link.lend(program);
            link.send(command(lent))
        });
    }

    fn is_staged(&self, is_so: impl FnOnce(&Program) -> bool) -> bool {
        self.link.as_ref().and_then(Link::staged).is_some_and(is_so)
    }

    /// Gets through even if the queue is full.
    pub fn stop(&mut self) {
        self.link.iter_mut().for_each(Link::stop);
    }

    fn send(&mut self, send: impl FnOnce(&mut Link) -> bool) {
        self.dropped += u64::from(self.link.as_mut().is_some_and(|link| !send(link)));
    }

    /// The gain is applied after the engine, the scope and the meters: it is no part of the sound.
    pub fn set_monitor(&self, gain: f32, repeat: bool) {
        self.link.iter().for_each(|link| link.set_monitor(gain, repeat));
    }

    pub fn choose(&self, choice: Choice) {
        let _ = self.requests.send(Request::Use(choice));
    }

    pub fn refresh_devices(&self) {
        let _ = self.requests.send(Request::List);
    }

    pub fn devices(&self) -> &[Device] {
        &self.devices
    }

    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    /// Also true while a command is on its way.
    pub fn is_playing(&self) -> bool {
        self.link.as_ref().is_some_and(Link::is_busy)
    }

    /// The engine's latest samples, at the bank's rate. Empty when nothing plays.
    pub fn recent(&mut self) -> &[i16] {
        self.recent.make_contiguous()
    }

    pub fn meters(&self) -> &Meters {
        &self.meters
    }

    /// How many commands found the queue full.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }
}
