//! Sells an item to each of two clients, and logs with `tracing`. It prints the port that it listens on, and its
//! argument is the log to write.

mod endpoints;

use endpoints::server::{self, GotBid};
use endpoints::{Error, Lines, Logged, Message, Participant, Transport, payload};
use futures::io::AllowStdIo;
use std::net::{TcpListener, TcpStream};

const CLIENTS: usize = 2;
const RESERVE: i64 = 25;

type Failure = Box<dyn std::error::Error + Send + Sync>;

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

fn log_send(line: String) {
    let sent: serde_json::Value = serde_json::from_str(&line).unwrap_or_default();
    let [from, to, message] = ["from", "to", "message"].map(|field| sent[field].as_str());
    tracing::info!(from, to, message);
}

fn serve(socket: TcpStream) -> Result<(), Failure> {
    // Both ends know the client's port, so that names the session.
    let _session = tracing::info_span!("sale", session_id = socket.peer_addr()?.port()).entered();
    socket.set_nodelay(true)?;
    // With one partner and a thread of its own, a socket that blocks will do. Otherwise take those of an async runtime.
    let reader = AllowStdIo::new(socket.try_clone()?);
    let writer = AllowStdIo::new(socket);
    let transport = Lines::new(Participant::Server).connect(&[Participant::Client], reader, writer);
    let log = log_send;
    let selling = sell(Logged { transport, log });
    Ok(futures::executor::block_on(selling)?)
}

fn main() -> Result<(), Failure> {
    let path = std::env::args().nth(1).ok_or("name a file for the log")?;
    tracing_subscriber::fmt()
        .json()
        .flatten_event(true)
        .with_span_list(false)
        .with_writer(std::sync::Mutex::new(std::fs::File::create(path)?))
        .init();
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let port = listener.local_addr()?.port();
    tracing::info!(port, "listening");
    println!("{port}");

    let sockets = listener.incoming().take(CLIENTS);
    let sales: Vec<_> = sockets
        .map(|socket| std::thread::spawn(|| serve(socket?)))
        .collect();
    sales
        .into_iter()
        .try_for_each(|sale| sale.join().expect("a sale does not panic"))
}
