//! Running a machine whose console is the client's debug console.

use std::time::Duration;

use frontend::{Ending, Pacer, Speed, Transcriber, Until, hints};
use machines::Stop;

use super::adapter::{Adapter, halt};
use super::client::Category;
use crate::front::advice;
use crate::host::session::{Served, Session};

/// How often a waiting machine is run all the same, for its timers and its serial line.
const KEY_WAIT: Duration = Duration::from_millis(40);
const SERIAL_WAIT: Duration = Duration::from_millis(2);

/// Runs the machine and serves the client, until one of them ends.
pub fn run(adapter: &mut Adapter, session: &mut Session, speed: Speed, until: Until) -> Ending {
    let (mut pacer, mut transcriber) = (Pacer::new(speed), Transcriber::default());
    session.machine.io().echo_replies = true;
    session.machine.io().keys.expect_more(false);
    loop {
        let budget = pacer.budget(session.now(), session.machine.io().uptime());
        let stop = session.run(budget, speed);
        show_output(adapter, session, &mut transcriber, &stop);
        let rest = pacer.rest(session.now(), session.machine.io().uptime());
        let wait = match stop {
            Stop::SwitchedOff => return Ending::SwitchedOff,
            Stop::Ended(outcome) if until != Until::Quit => return Ending::Program(outcome),
            Stop::WantsKey => Some(KEY_WAIT),
            Stop::WantsSerial => Some(SERIAL_WAIT),
            _ => None,
        };
        let mut served = adapter.serve(session, wait.unwrap_or(rest));
        while served != Served::Ended && halt(session).is_some() {
            served = adapter.serve(session, Duration::MAX);
        }
        match served {
            Served::Ended => return Ending::Interrupted,
            Served::Resumed => pacer.resync(),
            _ if wait.is_some() => {
                let now = session.now();
                pacer.count_wait(session.machine.io(), now);
            }
            _ => {}
        }
    }
}

fn show_output(adapter: &mut Adapter, session: &mut Session, transcriber: &mut Transcriber, stop: &Stop) {
    adapter.client.print(Category::Program, &transcriber.take(session.machine.as_mut()));
    adapter.show_log(session);
    let output = &mut session.machine.io().output;
    output.paper.clear();
    output.captions.clear();
    for notice in output.notices.drain(..) {
        adapter.client.print(Category::Debugger, &notice);
    }
    for hint in hints::take(session.machine.as_mut(), stop) {
        adapter.client.print(Category::Debugger, &hints::message(&hint, advice::flag_for(&hint)));
    }
}
