//! The front end for a desktop: one window, drawn in software.

mod canvas;
mod font;
mod hx20;
mod input;
mod painter;
pub mod served;

use std::num::NonZeroU32;
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Context, Result, anyhow};
use frontend::scene::title;
use frontend::{Action, Ending, Pixels, Scene, Speed, Until};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::monitor::MonitorHandle;
use winit::window::{Window, WindowId};

use super::interactive::{Controller, Interactive};
use crate::host::files;
use crate::host::session::Session;
use canvas::{Canvas, unpack};
use font::Font;
use input::Input;
use painter::{Painter, Targets, preferred_size};

const NO_WINDOW: &str = "cannot open a window (leave out --window to use the terminal)";

/// Shows the machine until the user leaves. The last screen of a program that was only run stays until then.
pub fn show(session: &mut Session, speed: Speed, until: Until) -> Result<Ending> {
    let event_loop = open_display().context(NO_WINDOW)?;
    let until = if until == Until::ProgramEnds { Until::Dismissed } else { until };
    let mut app = App {
        interactive: Interactive::new(session, speed, until)?,
        view: None,
        input: Input::default(),
        ending: Ok(Ending::SwitchedOff),
    };
    event_loop.run_app(&mut app).context("the display has gone")?;
    app.interactive.repeat_notices();
    app.ending
}

fn open_display() -> Result<EventLoop<()>> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(all(unix, not(target_os = "macos")))
        && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
    {
        return Err(anyhow!("there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set"));
    }
    // winit panics if a library that it loads is missing, and puts its own source path before other causes.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let opened = std::panic::catch_unwind(EventLoop::new);
    std::panic::set_hook(report_panic);
    match opened {
        Ok(Ok(event_loop)) => Ok(event_loop),
        Ok(Err(error)) => Err(anyhow!("{}", error.to_string().rsplit(": ").next().unwrap_or_default())),
        Err(panic) => {
            Err(anyhow!("{}", panic.downcast_ref::<String>().map_or("a library is missing", String::as_str)))
        }
    }
}

struct App<'a> {
    interactive: Interactive<'a>,
    view: Option<View>,
    input: Input,
    ending: Result<Ending>,
}

impl App<'_> {
    fn end(&mut self, event_loop: &ActiveEventLoop, ending: Result<Ending>) {
        if !event_loop.exiting() {
            self.ending = ending;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        match View::open(event_loop, &self.interactive.controller.scene(Pixels::All)) {
            Ok(view) => self.view = Some(view),
            Err(error) => self.end(event_loop, Err(error.context(NO_WINDOW))),
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(view) = &mut self.view else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => {
                self.interactive.controller.act(Action::Close)
            }
            WindowEvent::RedrawRequested => {
                if let Err(error) = view.present(&self.interactive.controller, &self.input) {
                    self.end(event_loop, Err(anyhow!("cannot draw the window: {error}")));
                }
            }
            WindowEvent::Resized(_) => view.window.request_redraw(),
            _ => {
                let pressed = self.input.pressed;
                self.input.handle(event, &view.targets, &mut self.interactive.controller);
                if self.input.pressed != pressed {
                    view.window.request_redraw();
                }
            }
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(ending) = self.interactive.advance() {
            return self.end(event_loop, Ok(ending));
        }
        if let Some(view) = &mut self.view {
            self.interactive.serve_screenshot(|controller, path| view.save(controller, path));
            if self.interactive.controller.next_scene(Pixels::All) {
                self.interactive.controller.shown().inspect(|scene| view.make_room(scene));
                view.window.request_redraw();
            }
        }
        event_loop.set_control_flow(ControlFlow::WaitUntil(Instant::now() + self.interactive.time_to_wait()));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.view = None;
    }
}

/// An open window.
struct View {
    surface: softbuffer::Surface<Rc<Window>, Rc<Window>>,
    window: Rc<Window>,
    font: Font,
    targets: Targets,
    /// Whether it has grown for an external display, which it does only once.
    has_grown: bool,
}

impl View {
    fn open(event_loop: &ActiveEventLoop, scene: &Scene) -> Result<Self> {
        let (machine, _) = title(scene);
        let monitor = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next());
        let (room, density) = room_on(monitor);
        // Wayland would take a size in pixels for a logical one, as it tells a window its density only later.
        let size = PhysicalSize::<i32>::from(preferred_size(scene, room, density)).to_logical::<f64>(density);
        let attributes =
            Window::default_attributes().with_title(format!("{machine} - coldstart")).with_inner_size(size);
        let window = Rc::new(event_loop.create_window(attributes)?);
        let surface = softbuffer::Context::new(Rc::clone(&window))
            .and_then(|context| softbuffer::Surface::new(&context, Rc::clone(&window)))
            .map_err(|error| anyhow!("{error}"))?;
        Ok(Self { surface, window, font: Font::new()?, targets: Targets::default(), has_grown: false })
    }

    /// An external display needs more height, as far as the monitor has it.
    fn make_room(&mut self, scene: &Scene) {
        if !self.has_grown && scene.panel.as_ref().is_some_and(|panel| panel.display.is_some()) {
            self.has_grown = true;
            let (present, (columns, rows)) = (self.window.inner_size(), hx20::size_in_units(scene));
            let ((_, tallest), _) = room_on(self.window.current_monitor());
            let height = (present.width as i32 / columns * rows).min(tallest) as u32;
            // Whether it is granted at once or later, the next frame is drawn at the size that results.
            let _ = self
                .window
                .request_inner_size(PhysicalSize { height: height.max(present.height), ..present });
        }
    }

    fn present(&mut self, controller: &Controller, input: &Input) -> Result<(), softbuffer::SoftBufferError> {
        let size = self.window.inner_size();
        let (Some(scene), Some(width), Some(height)) =
            (controller.shown(), NonZeroU32::new(size.width), NonZeroU32::new(size.height))
        else {
            return Ok(());
        };
        self.surface.resize(width, height)?;
        let mut buffer = self.surface.buffer_mut()?;
        let canvas = Canvas { pixels: &mut buffer, width: size.width as i32, height: size.height as i32 };
        self.targets = Painter::new(canvas, &mut self.font, input.pressed).paint(scene, controller.paper());
        buffer.present()
    }

    /// Saves the whole window as a PNG file.
    fn save(&mut self, controller: &mut Controller, path: &Path) -> Result<()> {
        let PhysicalSize { width, height } = self.window.inner_size();
        let mut pixels = vec![0; width as usize * height as usize];
        let canvas = Canvas { pixels: &mut pixels, width: width as i32, height: height as i32 };
        Painter::new(canvas, &mut self.font, None).paint(&controller.scene(Pixels::All), controller.paper());
        let mut contents = Vec::new();
        let mut encoder = png::Encoder::new(&mut contents, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels.into_iter().flat_map(unpack).collect::<Vec<u8>>())?;
        writer.finish()?;
        files::create_new(path, &contents).with_context(|| path.display().to_string())
    }
}

/// The pixels that a window may have on a monitor, beside a title bar and a panel, and their density.
fn room_on(monitor: Option<MonitorHandle>) -> ((i32, i32), f64) {
    const SMALL_LAPTOP: (PhysicalSize<u32>, f64) = (PhysicalSize::new(1366, 768), 1.0);
    let known = monitor.map(|monitor| (monitor.size(), monitor.scale_factor()));
    let (size, density) = known.filter(|(size, _)| size.width > 1).unwrap_or(SMALL_LAPTOP);
    ((size.width as i32 * 49 / 50, size.height as i32 * 23 / 25), density)
}
