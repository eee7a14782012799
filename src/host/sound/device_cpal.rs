//! Plays through Core Audio on macOS and WASAPI on Windows.

use std::error::Error;
use std::thread;
use std::time::Duration;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use frontend::voice::RATE;

use super::speaker::Feed;

/// Plays the feed until it closes. Both systems mix in `f32`, at a rate of their own choosing.
pub fn play(feed: &Feed) -> Result<(), Box<dyn Error>> {
    let device = cpal::default_host().default_output_device().ok_or("no sound device")?;
    let config: cpal::StreamConfig = device.default_output_config()?.into();
    let channels = usize::from(config.channels);
    let step = f64::from(RATE) / f64::from(config.sample_rate);
    let source = feed.clone();
    let (mut earlier, mut later, mut between) = (0.0, 0.0, 0.0);
    let resample = move |frames: &mut [f32], _: &cpal::OutputCallbackInfo| {
        for frame in frames.chunks_mut(channels) {
            between += step;
            while between >= 1.0 {
                let mut sample = [0];
                source.fill(&mut sample);
                (earlier, later, between) = (later, f64::from(sample[0]) / 32_768.0, between - 1.0);
            }
            frame.fill((earlier + (later - earlier) * between) as f32);
        }
    };
    let stream = device.build_output_stream(config, resample, |_| {}, None)?;
    stream.play()?;
    while feed.is_open() {
        thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}
