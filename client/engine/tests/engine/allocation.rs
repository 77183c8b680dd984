use temblor_engine::{SoftPainter, TICK};
use temblor_soft::Simd;

use crate::rig::Rig;

/// Lists keep their memory, so only a frame that needs more than any before it allocates.
#[test]
fn frames_stop_allocating_once_their_lists_have_grown() {
    let mut rig = Rig::new(&[], |settings| settings.sample_rate = Some(11_025));
    rig.run("map start; wait; wait; wait; wait; wait; wait; notarget", 600);
    let mut painter = SoftPainter::on_this_thread(2, Simd::Auto);
    let mut samples = [[0.0; 2]; 153];
    let mut allocates = |_: &usize| {
        let frame = || {
            rig.engine.command("centerview");
            rig.engine.step(&[], TICK);
            rig.engine.mix(&mut samples);
            painter.draw(rig.engine.frame());
        };
        allocation_counter::measure(frame).count_total > 0
    };
    let late: Vec<_> = (0..600).filter(&mut allocates).filter(|&frame| frame >= 400).collect();
    assert!(late.len() < 10, "{late:?}");
}
