// Plays documents through QMovie and QImageReader, which find the plugin by themselves.

#include <cstdlib>

#include <QBuffer>
#include <QFile>
#include <QGuiApplication>
#include <QImageReader>
#include <QMovie>
#include <QTemporaryDir>

#define CHECK(condition) ((condition) ? void() : qFatal("line %d: %s", __LINE__, #condition))

namespace {

// A red square that moves 4 px in each of the 10 steps of a run.
QByteArray slide(const char *timing) {
    return QByteArray("<svg xmlns='http://www.w3.org/2000/svg' width='50' height='10' viewBox='0 0 50 10'>"
                      "<rect width='10' height='10' fill='red'>"
                      "<animate attributeName='x' to='40' dur='0.2s' ") +
           timing + "/></rect></svg>";
}

int leftEdge(const QImage &image) {
    for (int x = 0; x < image.width(); x++) {
        if (image.pixelColor(x, 5).alpha() > 0) {
            return image.pixelColor(x, 5) == Qt::red ? x : -1;
        }
    }
    return -1;
}

// Where the square is in each frame that a movie shows, until it ends or has shown so many.
QList<int> play(QMovie &movie, int mostFrames) {
    QList<int> edges;
    QEventLoop loop;

    QObject::connect(&movie, &QMovie::frameChanged, &loop, [&] {
        edges.append(leftEdge(movie.currentImage()));
        if (edges.size() == mostFrames) {
            loop.quit();
        }
    });
    QObject::connect(&movie, &QMovie::finished, &loop, &QEventLoop::quit);

    movie.start();
    loop.exec();
    return edges;
}

void aFileLoopsForEver() {
    QTemporaryDir folder;
    QFile file(folder.filePath("slide.svg"));
    CHECK(file.open(QIODevice::WriteOnly) && file.write(slide("repeatCount='indefinite'")) > 0);
    file.close();

    QMovie movie(file.fileName());
    CHECK(movie.isValid() && movie.frameCount() == 10 && movie.loopCount() == -1);

    QList<int> edges = play(movie, 25);
    CHECK(edges.size() == 25);
    for (int number = 0; number < edges.size(); number++) {
        CHECK(edges[number] == number % 10 * 4);
    }
}

void aRunInMemoryEndsOnItsLastFrame() {
    QByteArray bytes = slide("fill='freeze'");
    QBuffer device(&bytes);
    QMovie movie(&device);

    QList<int> edges = play(movie, 100);
    CHECK(edges.size() == 11 && edges.last() == 40);
}

void aFrameIsDrawnSharplyAtAnySize() {
    QByteArray bytes = slide("fill='freeze'");
    QBuffer device(&bytes);
    QImageReader reader(&device, "svgplay");
    CHECK(reader.size() == QSize(50, 10) && reader.supportsAnimation());

    reader.setScaledSize(QSize(500, 100));
    CHECK(reader.jumpToImage(5));
    QImage image = reader.read();
    CHECK(image.size() == QSize(500, 100) && leftEdge(image) == 200);
}

void aBrokenFileGivesNoImage() {
    CHECK(QImage::fromData(QByteArray("<svg><g></svg>"), "svgplay").isNull());
}

} // namespace

int main(int argc, char **argv) {
    QGuiApplication application(argc, argv);
    CHECK(QMovie::supportedFormats().contains("svg"));

    aFileLoopsForEver();
    aRunInMemoryEndsOnItsLastFrame();
    aFrameIsDrawnSharplyAtAnySize();
    aBrokenFileGivesNoImage();
    return EXIT_SUCCESS;
}
