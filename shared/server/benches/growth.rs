//! A server's tick with a crowd, and with ten times that crowd on ten times the floor.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use temblor_console::{Console, Origin};
use temblor_files::Files;
use temblor_mapper::{Draft, Shape};
use temblor_server::{Options, Server};

const TICK: f64 = 1.0 / 72.0;
/// The spawn functions of `crowd.qc`.
const WORKS: [&str; 6] = ["walking", "finding", "finding_near", "naming", "spawning", "pushing"];

fn start(work: &str, count: u64) -> (Server, Console) {
    let mut draft = Draft::new();
    draft.room_of([-3840, -3840, 0], [3840, 3840, 256], "sky1").start([0, 0, 24], 0);
    draft.brush_entity("lift", &[Shape::block([-32, -32, 16], [32, 32, 32], "stone")], &[]);
    let files = Files::in_memory([
        ("progs.dat", temblor_qcc::compile_str(include_str!("crowd.qc")).expect("the mod compiles").bytes),
        ("maps/hall.bsp", draft.compile().expect("the map builds").bsp),
        ("maps/hall.ent", format!("{{ classname worldspawn }} {{ classname {work} count {count} }}").into_bytes()),
    ]);
    let mut console = Console::new();
    temblor_server::register(&mut console);
    console.append_line("max_edicts 32000", Origin::Local);
    while console.next_command().is_some() {}
    let server = Server::start("hall", Options { seed: 1, max_players: 1, coverage: None }, &files, &mut console);
    (server.expect("the map starts"), console)
}

fn growth(criterion: &mut Criterion) {
    for work in WORKS {
        let mut group = criterion.benchmark_group(work);
        for count in [1000, 10_000] {
            let (mut server, mut console) = start(work, count);
            group.throughput(Throughput::Elements(count)).sample_size(20);
            group.bench_function(BenchmarkId::from_parameter(count), |bencher| {
                bencher.iter(|| server.tick(TICK, 0.0, &mut console).expect("the mod runs"));
            });
        }
    }
}

criterion_group!(benches, growth);
criterion_main!(benches);
