//! Plays through PulseAudio or PipeWire, by their socket, which needs no system library.

use std::error::Error;
use std::io::BufReader;
use std::os::unix::net::UnixStream;

use frontend::voice::RATE;
use pulseaudio::protocol::stream::{BufferAttr, StreamFlags};
use pulseaudio::protocol::{self, Command, CommandReply};

use super::speaker::Feed;

/// 50 ms of samples: short enough for a game, long enough for a busy host.
const BUFFER_BYTES: u32 = RATE / 20 * 2;

struct Server {
    socket: BufReader<UnixStream>,
    version: u16,
}

/// Plays the feed until it closes.
pub fn play(feed: &Feed) -> Result<(), Box<dyn Error>> {
    let mut server = Server::connect()?;
    let stream: protocol::CreatePlaybackStreamReply =
        server.ask(&Command::CreatePlaybackStream(parameters()))?;
    let mut wanted = stream.requested_bytes;
    while feed.is_open() {
        if wanted > 0 {
            let mut samples = vec![0; wanted as usize / 2];
            feed.fill(&mut samples);
            let bytes: Vec<u8> = samples.into_iter().flat_map(i16::to_le_bytes).collect();
            protocol::write_memblock(server.socket.get_mut(), stream.channel, &bytes, 0)?;
        }
        wanted = match protocol::read_command_message(&mut server.socket, server.version)?.1 {
            Command::Request(request) => request.length,
            Command::PlaybackStreamKilled(_) => break,
            _ => 0,
        };
    }
    Ok(())
}

fn parameters() -> protocol::PlaybackStreamParams {
    protocol::PlaybackStreamParams {
        sample_spec: protocol::SampleSpec {
            format: protocol::SampleFormat::S16Le,
            channels: 1,
            sample_rate: RATE,
        },
        channel_map: protocol::ChannelMap::mono(),
        sink_name: Some(protocol::DEFAULT_SINK.to_owned()),
        buffer_attr: BufferAttr { target_length: BUFFER_BYTES, ..BufferAttr::default() },
        flags: StreamFlags { adjust_latency: true, ..StreamFlags::default() },
        ..Default::default()
    }
}

impl Server {
    fn connect() -> Result<Self, Box<dyn Error>> {
        let path = pulseaudio::socket_path_from_env().ok_or("no sound server")?;
        let mut server =
            Self { socket: BufReader::new(UnixStream::connect(path)?), version: protocol::MAX_VERSION };
        let cookie = pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok());
        let reply: protocol::AuthReply = server.ask(&Command::Auth(protocol::AuthParams {
            version: server.version,
            supports_shm: false,
            supports_memfd: false,
            // A server that trusts its own user still wants a cookie of the right length.
            cookie: cookie.unwrap_or_else(|| vec![0; 256]),
        }))?;
        server.version = server.version.min(reply.version);
        let mut name = protocol::Props::new();
        name.set(protocol::Prop::ApplicationName, c"coldstart");
        server.ask::<protocol::SetClientNameReply>(&Command::SetClientName(name))?;
        Ok(server)
    }

    fn ask<Reply: CommandReply>(&mut self, command: &Command) -> Result<Reply, protocol::ProtocolError> {
        protocol::write_command_message(self.socket.get_mut(), 0, command, self.version)?;
        Ok(protocol::read_reply_message(&mut self.socket, self.version)?.1)
    }
}
