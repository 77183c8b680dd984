//! The server's record of each client: id's `client_t`. Nothing here runs QuakeC.

mod connection;
mod rate_limit;
mod replicas;
mod rules;
mod slots;
mod state;
mod stats;

pub(crate) use self::connection::Connection;
pub(crate) use self::replicas::{ALL_SEND_FLAGS, Replica, Replicas};
pub(crate) use self::rules::send_rules_and_pings;
pub(crate) use self::slots::Clients;
pub(crate) use self::state::{Client, SignonStage};
pub(crate) use self::stats::{CustomStat, StatKind, StatSource};
