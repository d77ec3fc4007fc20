//! Sells one item to one client. It prints the port that it listens on, and its argument is the log to add to.

mod endpoints;

use endpoints::server::{self, GotBid};
use endpoints::{Error, Lines, Logged, Message, Participant, Transport, payload};
use futures::io::AllowStdIo;
use std::io::Write;

const RESERVE: i64 = 25;

async fn sell(transport: impl Transport<Message>) -> Result<(), Error> {
    let mut waiting = server::start(transport).send_offer("a lamp".into()).await?;
    loop {
        let GotBid::Bid(price, deciding) = waiting.receive().await?;
        if price >= RESERVE {
            let receipt = "no. 1".to_owned();
            let done = deciding.send_sold(payload::Sold { price, receipt }).await?;
            done.close().await;
            return Ok(());
        }
        waiting = deciding.send_too_low().await?;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name a file for the log")?;
    let mut file = std::fs::File::options()
        .create(true)
        .append(true)
        .open(path)?;
    let listener = std::net::TcpListener::bind("127.0.0.1:0")?;
    println!("{}", listener.local_addr()?.port());
    let (socket, _) = listener.accept()?;

    // With one partner, a socket that blocks will do. With several, take the sockets of an async runtime.
    let reader = AllowStdIo::new(socket.try_clone()?);
    let writer = AllowStdIo::new(socket);
    let transport = Lines::new(Participant::Server).connect(&[Participant::Client], reader, writer);
    let log = |line: String| {
        file.write_all((line + "\n").as_bytes())
            .expect("the log can be written")
    };
    let selling = sell(Logged { transport, log });
    Ok(futures::executor::block_on(selling)?)
}
