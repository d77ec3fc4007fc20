//! The key to the short forms of names.

use super::{Anchor, Face, Form, Ink, Item, Scene, point};

const SIZE: f32 = 15.0;
const ROW: f32 = 19.0;
const GAP: f32 = 18.0;

/// A scene with each short form and its name in rows below it.
pub fn under(mut scene: Scene, forms: &[(String, String)]) -> Scene {
    if forms.is_empty() {
        return scene;
    }
    let mut key = Item::new("key");
    let mut at = point(0.0, 0.0);
    for (form, name) in forms {
        let mut entry = Form::text(
            point(0.0, 0.0),
            &format!("{form} = {name}"),
            SIZE,
            Anchor::Start,
            Face::Italic,
        );
        let width = entry.bounds().1.x;
        if at.x > 0.0 && at.x + width > scene.size.x - 2.0 * GAP {
            at = point(0.0, at.y + ROW);
        }
        entry.shift(at);
        key = key.with(Ink::Frame, entry);
        at.x += width + GAP;
    }
    let width = Scene::bounds(std::slice::from_ref(&key)).1.x;
    scene.place(
        vec![key],
        point((scene.size.x - width) / 2.0, scene.size.y + ROW / 2.0),
    );
    Scene::around(scene.items)
}
