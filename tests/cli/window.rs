//! The real window, under Xvfb.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{Shop, source_text};

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Screen {
    display: String,
    _server: Running,
}

impl Screen {
    fn start(options: &[&str]) -> Self {
        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"])
            .args(options)
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server = Running(command.spawn().expect("Xvfb is installed"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self { display: format!(":{}", number.trim()), _server: server }
    }

    fn xdotool(&self, arguments: &[&str]) -> String {
        let output = Command::new("xdotool")
            .args(arguments)
            .env("DISPLAY", &self.display)
            .output()
            .expect("xdotool is installed");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    /// Starts the planner, and gives it the keyboard once its title matches.
    fn open(&self, shop: &Shop, arguments: &[&str], title: &str) -> Running {
        let planner = Running(shop.command(arguments).env("DISPLAY", &self.display).spawn().unwrap());
        let window = eventually(title, || {
            Some(self.xdotool(&["search", "--onlyvisible", "--name", title])).filter(|window| !window.is_empty())
        });
        self.xdotool(&["windowfocus", "--sync", &window]);
        planner
    }

    /// Slowly enough for a frame to pass between actions.
    fn act(&self, actions: &[&[&str]]) {
        for action in actions {
            self.xdotool(action);
            std::thread::sleep(Duration::from_millis(700));
        }
    }
}

fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let mut looks = (0..600).map(|_| {
        look().or_else(|| {
            std::thread::sleep(Duration::from_millis(100));
            None
        })
    });
    looks.find_map(|found| found).unwrap_or_else(|| panic!("never came: {what}"))
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_window_opens_a_job_and_recovers_an_edit_after_it_is_killed() {
    let (shop, screen) = (Shop::new(), Screen::start(&[]));
    shop.write("rod.ron", source_text("assets/examples/plain.ron"));
    let planner = screen.open(&shop, &["rod.ron"], "rod.ron");
    // The card of the third clamping scheme.
    screen.act(&[&["mousemove", "470", "160"], &["click", "1"]]);
    let kept = || {
        std::fs::read_dir(shop.path("data/recovery"))
            .ok()?
            .flatten()
            .find(|file| file.path().extension().is_some_and(|extension| extension == "ron"))
    };
    eventually("the recovery file", kept);
    drop(planner);

    let _planner = screen.open(&shop, &[], "Stepped shaft");
    screen.act(&[&["mousemove", "10", "700"], &["key", "Return"]]);
    eventually("the recovered job", || (!screen.xdotool(&["search", "--name", "rod.ron"]).is_empty()).then_some(()));
    screen.act(&[&["key", "ctrl+s"]]);
    eventually("the saved edit", || {
        std::fs::read_to_string(shop.path("rod.ron")).unwrap().contains("ChuckAndCentre").then_some(())
    });
    eventually("the recovery file's removal", || kept().is_none().then_some(()));
}

#[test]
#[ignore = "needs Xvfb"]
fn without_opengl_it_says_so() {
    let (shop, screen) = (Shop::new(), Screen::start(&["-extension", "GLX"]));
    let output = shop
        .command(&[])
        .env("DISPLAY", &screen.display)
        .env("__EGL_VENDOR_LIBRARY_FILENAMES", shop.path("none.json"))
        .output()
        .unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(2) && said.contains("OpenGL is not available"), "{said}");
}
