//! Where datagrams enter and leave.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};

pub trait Socket: Send {
    /// A datagram that cannot be sent is lost, as any may be.
    fn send(&mut self, to: SocketAddr, datagram: &[u8], now: f64);
    /// The length and the sender of the next datagram, if one is waiting.
    fn receive(&mut self, buffer: &mut [u8], now: f64) -> Option<(usize, SocketAddr)>;
    fn local_address(&self) -> SocketAddr;
}

/// The system's socket. It is never allowed to broadcast.
#[derive(Debug)]
pub struct UdpSocket {
    socket: std::net::UdpSocket,
    address: SocketAddr,
}

impl UdpSocket {
    pub fn bind(address: SocketAddr) -> io::Result<Self> {
        let socket = std::net::UdpSocket::bind(address)?;
        socket.set_nonblocking(true)?;
        Ok(Self { address: socket.local_addr()?, socket })
    }

    /// A client's socket on any free port; for a server on this machine, it is open only to this machine.
    pub fn towards(server: SocketAddr) -> io::Result<Self> {
        let own: IpAddr = match server.ip() {
            IpAddr::V4(ip) if ip.is_loopback() => Ipv4Addr::LOCALHOST.into(),
            IpAddr::V6(ip) if ip.is_loopback() => ip.into(),
            IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
            IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
        };
        Self::bind(SocketAddr::new(own, 0))
    }
}

impl Socket for UdpSocket {
    fn send(&mut self, to: SocketAddr, datagram: &[u8], _: f64) {
        if is_one_host(to) {
            _ = self.socket.send_to(datagram, to);
        }
    }

    fn receive(&mut self, buffer: &mut [u8], _: f64) -> Option<(usize, SocketAddr)> {
        // Windows reports here that an earlier datagram found no one; more may be waiting behind that.
        let is_stale = |error: &io::Error| matches!(error.kind(), ErrorKind::ConnectionReset | ErrorKind::Interrupted);
        let mut attempts = (0..super::READ_BATCH).map(|_| self.socket.recv_from(buffer));
        attempts.find(|result| !result.as_ref().is_err_and(is_stale))?.ok()
    }

    fn local_address(&self) -> SocketAddr {
        self.address
    }
}

fn is_one_host(address: SocketAddr) -> bool {
    let ip = address.ip().to_canonical();
    !(ip.is_multicast() || ip.is_unspecified() || ip == Ipv4Addr::BROADCAST || address.port() == 0)
}

/// Reads `host`, `host:port` or `[v6]:port`. A name is looked up, which may block; IPv4 is preferred, as most
/// servers have nothing else.
pub fn resolve(text: &str, default_port: u16) -> io::Result<SocketAddr> {
    let named = |cause: &dyn std::fmt::Display| io::Error::new(ErrorKind::InvalidInput, format!("{text}: {cause}"));
    let found = match text.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(ip) => Ok(vec![SocketAddr::new(ip, default_port)].into_iter()),
        Err(_) if text.contains(':') => text.to_socket_addrs(),
        Err(_) => (text, default_port).to_socket_addrs(),
    };
    let hosts = found.map_err(|error| named(&error))?.filter(|&address| is_one_host(address));
    hosts.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| named(&"not the address of one host"))
}
