//! A TCP connection to a game on this computer.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::{READ_WAIT, Wire, ignore_timeout};

const CONNECT_WAIT: Duration = Duration::from_millis(500);

pub fn is_socket(port: &str) -> bool {
    address(port).is_some()
}

fn address(port: &str) -> Option<SocketAddr> {
    match port.strip_prefix("localhost:") {
        Some(number) => Some((Ipv4Addr::LOCALHOST, number.parse().ok()?).into()),
        None => port.parse().ok(),
    }
}

pub struct SocketWire {
    stream: TcpStream,
    opened: Instant,
}

impl SocketWire {
    pub fn open(port: &str) -> Result<Self> {
        let address = address(port).context("this is not an address")?;
        ensure!(address.ip().is_loopback(), "a game listens only on 127.0.0.1, this computer");
        let stream = TcpStream::connect_timeout(&address, CONNECT_WAIT).ok().context(
            "no game is listening; build it with -DBLIPSMITH_LIVE, call SfxBank::pollEditor() in every frame, and start it",
        )?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(READ_WAIT))?;
        stream.set_write_timeout(Some(READ_WAIT))?;
        Ok(Self { stream, opened: Instant::now() })
    }
}

impl Wire for SocketWire {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        ignore_timeout(self.stream.write_all(bytes))
    }

    fn receive(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.stream.read(bytes) {
            Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
            outcome => ignore_timeout(outcome),
        }
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}
