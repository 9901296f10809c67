//! The language server: the loop that reads an editor's messages and writes the answers.
//!
//! `transport` reads and writes the bytes, `server` keeps the protocol's state, and each of the
//! other modules is a feature. All that they know of a program comes from the front end.

mod capabilities;
mod completion;
mod configuration;
mod diagnostics;
mod document;
mod navigation;
mod rename;
mod semantic_tokens;
mod server;
mod transport;
mod uri;

use std::io::{self, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};

use crate::settings::Settings;
use server::Server;
use transport::Message;

pub enum Ending {
    ShutDown,
    /// The editor left without asking the server to shut down.
    Abandoned,
}

/// Answers an editor until it says to exit or goes away.
pub fn serve(
    input: impl Read + Send + 'static,
    mut output: impl Write,
    settings: Settings,
) -> io::Result<Ending> {
    let messages = read_in_background(input)?;
    let mut server = Server::new(settings);
    let mut is_out_of_step = false;
    loop {
        let mut next = messages.try_recv().ok();
        if next.is_none() {
            // Checking waits for a pause, so that a burst of keystrokes costs one run.
            server.publish_diagnostics();
            server.send_to(&mut output)?;
            next = messages.recv().ok();
        }
        match next.transpose()? {
            Some(Message::Notification { method, .. }) if method == "exit" => break,
            Some(message) => {
                is_out_of_step = matches!(message, Message::Unframed);
                server.receive(message);
                server.send_to(&mut output)?;
            }
            None if is_out_of_step && !server.is_shut_down() => {
                return Err(io::Error::other("its input is not the Language Server Protocol"));
            }
            None => break,
        }
    }
    Ok(if server.is_shut_down() { Ending::ShutDown } else { Ending::Abandoned })
}

/// Reading on a thread of its own tells the server whether more messages are waiting.
fn read_in_background(
    input: impl Read + Send + 'static,
) -> io::Result<Receiver<io::Result<Message>>> {
    let (sender, receiver) = mpsc::channel();
    let mut input = BufReader::new(input);
    std::thread::Builder::new().spawn(move || {
        while let Some(message) = transport::read(&mut input).transpose() {
            let has_failed = message.is_err();
            if sender.send(message).is_err() || has_failed {
                break;
            }
        }
    })?;
    Ok(receiver)
}
