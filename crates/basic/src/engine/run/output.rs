//! Output, which leaves byte by byte as the budget allows, so that a paced machine prints as the original did.

use crate::engine::template::Template;
use crate::engine::{Channel, Dialect, PrintItem, RunResult, Vm, Wait};

impl<D: Dialect> Vm<D> {
    /// Queues bytes for [`Self::flush`].
    pub fn queue(&mut self, channel: Channel, bytes: &[u8]) {
        self.output_queue.extend(bytes.iter().map(|&byte| (channel, byte)));
    }

    /// Queues a piece of a `PRINT`, laid out for the column that the channel has now.
    pub fn queue_print_item(&mut self, channel: Channel, item: PrintItem) {
        let mut bytes = std::mem::take(&mut self.layout_buffer);
        bytes.clear();
        self.dialect.lay_out(channel, item, &mut bytes);
        self.queue(channel, &bytes);
        self.layout_buffer = bytes;
    }

    /// Sends what is queued. After a wait the rest is sent before anything else runs.
    pub fn flush(&mut self) -> RunResult {
        while let Some(&(channel, byte)) = self.output_queue.front() {
            if self.dialect.io().out_of_time() && !self.break_requested {
                return Err(Wait::Budget.into());
            }
            D::put(self, channel, byte)?;
            self.output_queue.pop_front();
        }
        Ok(())
    }

    /// Sends a piece of a `PRINT`.
    pub fn print(&mut self, channel: Channel, item: PrintItem) -> RunResult {
        self.queue_print_item(channel, item);
        self.flush()
    }

    /// Sends a short message to the console at once.
    pub fn say(&mut self, message: impl AsRef<[u8]>) {
        for &byte in message.as_ref() {
            let sent = D::put(self, Channel::Console, byte);
            debug_assert!(sent.is_ok(), "the console neither waits nor fails");
        }
    }

    /// The channel that the running statement has chosen, as `PRINT#` does.
    #[inline]
    pub fn channel(&self) -> Channel {
        self.channel
    }

    #[inline]
    pub fn set_channel(&mut self, channel: Channel) {
        self.channel = channel;
    }

    /// The format of the running `PRINT USING`.
    #[inline]
    pub fn template(&mut self) -> &mut Template {
        &mut self.template
    }
}
